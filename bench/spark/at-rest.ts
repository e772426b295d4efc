/** What Moodwire costs with nothing, or next to nothing, to do. */
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { runCli, scratchFolder, startService } from '../../test/support/cli.ts';
import { amount, type Bench, type Figure } from './figures.ts';
import { withTopics } from './topics.ts';
import { costOf, cpuSecondsOf, percentile } from './usage.ts';

const STARTS = 11;
/** Node.js collects the garbage of its start some ten seconds later. */
const SETTLING_MS = 15_000;
const IDLE_SECONDS = 20;

async function timeOneLine(measure: string, flags: string[]): Promise<Figure> {
  const times: number[] = [];
  while (times.length < STARTS) {
    const { seconds } = await costOf(async () => {
      const { stdout } = await runCli(['score', '-', ...flags], { input: 'What a lovely day to be outside\n' });
      assert.equal(JSON.parse(stdout).sentiment, 'positive');
    });
    times.push(1000 * seconds);
  }
  return [measure, amount(percentile(times, 0.5), ' ms')];
}

export async function start(): Promise<Figure[]> {
  return [
    await timeOneLine('moodwire score on one line, with --lang', ['--lang', 'en']),
    await timeOneLine('the same, detecting the language', []),
  ];
}

export function idle(bench: Bench): Promise<Figure[]> {
  return withTopics(bench, 0, async (topics) => {
    const services = Object.entries({
      up: await startService(['up', '--source', 'none', '--data', scratchFolder()]),
      ingest: await startService(['ingest', '--source', 'none'], topics),
      scorer: await startService(['scorer'], topics),
      sink: await startService(['sink', '--store', 'console'], topics),
    });
    await sleep(SETTLING_MS);
    const before = services.map(([, { child }]) => cpuSecondsOf(child.pid));
    await sleep(1000 * IDLE_SECONDS);
    const figures = services.map(([name, { child }], place): Figure => {
      assert.equal(child.exitCode, null, `moodwire ${name} has ended`);
      const share = (cpuSecondsOf(child.pid) - before[place]) / IDLE_SECONDS;
      return [`moodwire ${name}, idle`, amount(100 * share, '% of a core')];
    });
    await Promise.all(services.map(([, service]) => service.stop()));
    return figures;
  });
}
