import { randomUUID } from 'node:crypto';
import type { StateStore } from '../../../../shared/store/store.ts';
import { clock, DAY_MS, isoTime } from './clock.ts';
import { listState, removeState, saveState } from './saved-state.ts';

export interface Period {
  /** `2026-03` or `2026-03-14`: the start of the name of every day in it. */
  name: string;
  endsAt: number;
}

export interface Calendar {
  day(time: number): string;
  period(time: number): Period;
}

export function utcCalendar(length: 'day' | 'month'): Calendar {
  const day = (time: number) => isoTime(time).slice(0, 10);
  return {
    day,
    period(time) {
      if (length === 'day') return { name: day(time), endsAt: Date.parse(day(time)) + DAY_MS };
      const date = new Date(time);
      return { name: day(time).slice(0, 7), endsAt: Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1) };
    },
  };
}

const KEPT_DAYS = 32;

/**
 * What may be spent in a period, across restarts and processes. The state store has no atomic addition, so each process
 * keeps its own entry for each day, and the total is their sum.
 */
export class Budget {
  readonly limit: number;
  readonly #state: StateStore;
  readonly #prefix: string;
  readonly #calendar: Calendar;
  readonly #spender = randomUUID();
  /** Day and spender, to what was spent. */
  readonly #entries = new Map<string, number>();
  readonly #unsaved = new Set<string>();
  #syncing: Promise<unknown> = Promise.resolve();

  constructor(state: StateStore, name: string, limit: number, calendar: Calendar) {
    this.#state = state;
    this.#prefix = `budget/${name}/`;
    this.limit = limit;
    this.#calendar = calendar;
  }

  get period(): Period {
    return this.#calendar.period(clock.now());
  }

  /** As of the last `sync`, less what this process has charged since. */
  get remaining(): number {
    const { name } = this.period;
    let remaining = this.limit;
    for (const [entry, spent] of this.#entries) if (entry.startsWith(name)) remaining -= spent;
    return remaining;
  }

  /** Counts at once, and is saved by the next `sync`. The result gives a part of the charge back. */
  charge(amount: number): (refund: number) => void {
    const entry = `${this.#calendar.day(clock.now())}/${this.#spender}`;
    const add = (change: number) => {
      this.#entries.set(entry, (this.#entries.get(entry) ?? 0) + change);
      this.#unsaved.add(entry);
    };
    add(amount);
    return (refund) => add(-refund);
  }

  /** Saves this process's charges, and learns those of others. */
  sync(): Promise<void> {
    const result = this.#syncing.then(() => this.#exchange());
    this.#syncing = result.catch(() => undefined);
    return result;
  }

  /**
   * Saves a charge before the request that incurs it, so that neither a crash nor a second process can overspend.
   * Gives nothing, and charges nothing, when the amount does not fit.
   */
  async reserve(amount: number): Promise<((refund: number) => void) | undefined> {
    const giveBack = this.charge(amount);
    try {
      await this.sync();
    } catch (error) {
      giveBack(amount);
      throw error;
    }
    if (this.remaining >= 0) return giveBack;
    giveBack(amount);
    await this.sync();
    return undefined;
  }

  async #exchange(): Promise<void> {
    for (const entry of [...this.#unsaved]) {
      const spent = this.#entries.get(entry);
      await saveState(this.#state, this.#prefix + entry, { spent });
      if (this.#entries.get(entry) === spent) this.#unsaved.delete(entry);
    }
    const oldestDay = this.#calendar.day(clock.now() - KEPT_DAYS * DAY_MS);
    for (const { key, value } of await listState<{ spent: number }>(this.#state, this.#prefix)) {
      const entry = key.slice(this.#prefix.length);
      if (entry < oldestDay) {
        this.#entries.delete(entry);
        await removeState(this.#state, key);
      } else if (!entry.endsWith(this.#spender)) this.#entries.set(entry, value.spent);
    }
  }
}
