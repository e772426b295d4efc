import { pause } from '../../../../shared/retry.ts';

export const MINUTE_MS = 60_000;
export const HOUR_MS = 60 * MINUTE_MS;
export const DAY_MS = 24 * HOUR_MS;

/** Sources wait for minutes and days. They do so through this object, so that tests can hurry it. */
export const clock = {
  now: (): number => Date.now(),
  /** In steps, since one timer can neither span a month nor count the time that a laptop slept. */
  async waitUntil(time: number, signal: AbortSignal): Promise<void> {
    while (!signal.aborted && Date.now() < time) await pause(Math.min(time - Date.now(), MINUTE_MS), signal);
  },
};

export function isoTime(time: number): string {
  return new Date(time).toISOString();
}
