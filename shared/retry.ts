import { setTimeout as sleep } from 'node:timers/promises';

const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 5000;

export interface RetryOptions {
  signal?: AbortSignal;
  /** Told of each failure before the wait. It throws to give up. */
  onFailure(error: unknown, attempt: number): void;
}

/** Repeats `action` until it succeeds or `signal` aborts, with a growing, jittered wait. */
export async function retry<Result>(action: () => Promise<Result>, options: RetryOptions): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await action();
    } catch (error) {
      options.onFailure(error, attempt);
      const waitMs = Math.min(LONGEST_WAIT_MS, FIRST_WAIT_MS * 2 ** (attempt - 1));
      await sleep(waitMs * (0.5 + Math.random() / 2), undefined, { signal: options.signal });
    }
  }
}

/** Waits, and returns early without an error when `signal` aborts. */
export async function pause(ms: number, signal: AbortSignal): Promise<void> {
  await sleep(ms, undefined, { signal }).catch(() => undefined);
}

/** Settles as `work` does, or rejects as soon as `signal` aborts. The work itself goes on. */
export function unlessAborted<Result>(work: Promise<Result>, signal?: AbortSignal): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
