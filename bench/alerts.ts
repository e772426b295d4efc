/**
 * False alarms and time to detection on seeded, simulated traffic. See docs/alerts.md.
 * Usage: node --import tsx bench/alerts.ts [DAYS]
 */
import { doublings, falseAlarmsPerDay, nearRate, shareWithin, type Trial } from './alerts/simulation.ts';

const days = Number(process.argv[2] ?? 7);
const TRAFFIC = { seed: 1, days, postsPerSecond: 10, share: 0.2 };

function describe(trials: readonly Trial[]): string {
  const median = trials.map(({ seconds }) => seconds).sort((one, other) => one - other)[trials.length >> 1];
  const [soon, later] = [120, 300].map((seconds) => Math.round(100 * shareWithin(trials, seconds)));
  return `median ${median} s, ${soon}% in 2 minutes, ${later}% in 5 (${trials.length} trials)`;
}

for (const share of [0.1, 0.2, 0.3]) {
  const trials = await doublings({ ...TRAFFIC, days: 4, share }, 500);
  console.log(`A share of ${share} doubles at 8 to 12 posts/s: ${describe(nearRate(trials, 10))}`);
  console.log(`A share of ${share} doubles at any time of day: ${describe(trials)}`);
}

for (const postsPerSecond of [10, 0.5]) {
  for (const rule of ['negative rises', 'volume rises', 'volume falls']) {
    const alarms = await falseAlarmsPerDay(rule, { ...TRAFFIC, postsPerSecond });
    console.log(`${rule}, ${postsPerSecond} posts/s: ${alarms.toFixed(2)} false alarms a day over ${days} days`);
  }
}
