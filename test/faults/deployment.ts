import { setTimeout as sleep } from 'node:timers/promises';
import { type Holdings, Ledger, type Verdict } from './ledger.ts';
import type { Random } from './random.ts';
import type { Service } from './service.ts';
import { type Parcel, Workload } from './workload.ts';

/** How long recovery may take. Generous, because the machine may be busy with other work. */
const PATIENCE_MS = 300_000;

/** A running pipeline, the client that feeds it, and the account of what it has accepted. */
export abstract class Deployment {
  readonly ledger = new Ledger();
  readonly services: Service[] = [];
  readonly workload: Workload;
  readonly random: Random;
  #isClosed = false;

  /** The service that takes posts over HTTP. */
  abstract readonly entry: Service;

  constructor(random: Random) {
    this.random = random;
    this.workload = new Workload(random.fork());
  }

  abstract start(): Promise<void>;
  /** Waits until nothing is left to do, stops the services, and reads the stores. */
  protected abstract settle(): Promise<Holdings>;

  /** Fails early if a service ends that no fault has struck. */
  async until(what: string, holds: () => unknown, patienceMs = PATIENCE_MS): Promise<void> {
    const deadline = Date.now() + patienceMs;
    for (let waitMs = 20; !(await holds()); waitMs = Math.min(500, waitMs * 2)) {
      for (const service of this.services) service.checkAlive();
      if (this.#isClosed || Date.now() > deadline) throw new Error(`Gave up waiting until ${what}`);
      await sleep(waitMs);
    }
  }

  /** As a careful client does: sends until it is told 200, and never again after. */
  async send(parcel: Parcel): Promise<void> {
    const body = parcel.lines.join('\n');
    await this.until('a request is accepted', async () => {
      const response = await fetch(`${this.entry.url}/api/v1/posts`, {
        method: 'POST',
        body,
        signal: AbortSignal.timeout(120_000),
      }).catch(() => undefined);
      const answer = await response?.text().catch(() => '');
      if (response && response.status >= 400 && response.status < 500) throw new Error(`Posts were refused: ${answer}`);
      return response?.ok;
    });
    this.ledger.accept(parcel);
  }

  async untilMoreAccepted(): Promise<void> {
    const before = this.ledger.size;
    await this.until('more posts are accepted', () => this.ledger.size > before);
  }

  /** Recovery includes saying so. */
  async judge(): Promise<Verdict> {
    for (const service of this.services.filter(({ isOnDuty }) => isOnDuty))
      await this.until(`${service.name} is ready`, () => service.isReady());
    return await this.ledger.judge(await this.settle());
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.services.map((service) => service.kill()));
  }
}
