import { setTimeout as sleep } from 'node:timers/promises';
import type { Deployment } from './deployment.ts';
import type { Verdict } from './ledger.ts';

const PARCEL_INTERVAL_MS = 250;
const LARGEST_PARCEL = 2000;
/** Once enough posts are in. On a slow machine the full rate would prolong the faults, and they the stream. */
const TRICKLE_PER_SECOND = 100;
/** In a mix, this many faults are under way at once. */
const OVERLAP = 2;

export interface Fault<Target extends Deployment> {
  name: string;
  /** Faults with one target never overlap. */
  target: string;
  /** Does its damage, and undoes only what a supervisor or the passing of an outage would. */
  strike(deployment: Target, outageMs: number): Promise<void>;
}

export interface TrialPlan<Target extends Deployment> {
  faults: readonly Fault<Target>[];
  /** The fewest posts to send. They keep coming for as long as the faults last. */
  posts: number;
  postsPerSecond: number;
  outageMs: number;
  onStrike?(name: string): void;
}

async function strikeAll<Target extends Deployment>(
  deployment: Target,
  { faults, outageMs, onStrike }: TrialPlan<Target>,
): Promise<void> {
  const waiting = deployment.random.shuffled(faults);
  const busyTargets = new Set<string>();

  async function strikeInTurn(): Promise<void> {
    for (;;) {
      // If every target that is left is busy, the faults that hold them go on to strike them.
      const place = waiting.findIndex(({ target }) => !busyTargets.has(target));
      if (place < 0) return;
      const [{ name, target, strike }] = waiting.splice(place, 1);
      busyTargets.add(target);
      await deployment.untilMoreAccepted();
      onStrike?.(name);
      await strike(deployment, outageMs).catch((error) => {
        throw new Error(`${name}: ${error.message}`, { cause: error });
      });
      busyTargets.delete(target);
    }
  }

  await Promise.all(Array.from({ length: OVERLAP }, strikeInTurn));
}

/** Streams posts through a deployment while the faults strike in a seeded order, then compares its stores with the ledger. */
export async function runTrial<Target extends Deployment>(
  deployment: Target,
  plan: TrialPlan<Target>,
): Promise<Verdict> {
  const { workload, ledger } = deployment;
  let isStriking = true;

  async function stream(): Promise<void> {
    while (isStriking) {
      const perSecond = ledger.size < plan.posts ? plan.postsPerSecond : TRICKLE_PER_SECOND;
      const parcel = workload.parcel(Math.ceil((perSecond * PARCEL_INTERVAL_MS) / 1000));
      await Promise.all([deployment.send(parcel), sleep(PARCEL_INTERVAL_MS)]);
    }
    do await deployment.send(workload.parcel(Math.min(LARGEST_PARCEL, Math.max(10, plan.posts - ledger.size))));
    while (ledger.size < plan.posts);
  }

  try {
    await deployment.start();
    const striking = strikeAll(deployment, plan).finally(() => {
      isStriking = false;
    });
    await Promise.all([striking, stream()]);
    return await deployment.judge();
  } finally {
    await deployment.close();
  }
}
