import { setTimeout as sleep } from 'node:timers/promises';
import { describeError } from '../errors.ts';

const CHECK_TIMEOUT_MS = 4000;

export interface PartStatus {
  ready: boolean;
  /** Why it is not ready. */
  problem?: string;
  [detail: string]: unknown;
}

type Check = () => PartStatus | Promise<PartStatus>;

/** A service is ready when every one of its parts is. */
export class Readiness {
  readonly #checks = new Map<string, Check>();

  add(part: string, check: Check): void {
    this.#checks.set(part, check);
  }

  addServer(part: string, server: { ping(): Promise<void> }): void {
    this.add(part, async () => {
      await server.ping();
      return { ready: true };
    });
  }

  async report(): Promise<{ ready: boolean; parts: Record<string, PartStatus> }> {
    const parts = await Promise.all([...this.#checks].map(async ([part, check]) => [part, await run(check)] as const));
    return { ready: parts.every(([, status]) => status.ready), parts: Object.fromEntries(parts) };
  }
}

async function run(check: Check): Promise<PartStatus> {
  const tooSlow = { ready: false, problem: `no answer within ${CHECK_TIMEOUT_MS / 1000} seconds` };
  try {
    return await Promise.race([check(), sleep(CHECK_TIMEOUT_MS, tooSlow, { ref: false })]);
  } catch (error) {
    return { ready: false, problem: describeError(error) };
  }
}
