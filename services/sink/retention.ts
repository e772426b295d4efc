import { describeError } from '../../shared/errors.ts';
import { pause } from '../../shared/retry.ts';
import type { Logger } from '../../shared/service/log.ts';
import type { Stores } from '../../shared/store/store.ts';

const LONGEST_SWEEP_INTERVAL_MS = 3_600_000;
const SHORTEST_SWEEP_INTERVAL_MS = 1000;

/** Purges what is older than `retentionMs`, now and then hourly, until `signal` aborts. */
export async function enforceRetention(
  stores: Stores,
  retentionMs: number,
  log: Logger,
  signal: AbortSignal,
): Promise<void> {
  while (!signal.aborted) {
    const cutOff = new Date(Date.now() - retentionMs).toISOString();
    try {
      const purged = await stores.purgeBefore(cutOff);
      if (purged > 0) log.info(`Retention removed ${purged} posts from before ${cutOff}`);
    } catch (error) {
      log.warn(`Retention failed, and will be tried again: ${describeError(error)}`);
    }
    await pause(Math.max(SHORTEST_SWEEP_INTERVAL_MS, Math.min(LONGEST_SWEEP_INTERVAL_MS, retentionMs)), signal);
  }
}
