import type { Posts } from './posts.ts';

export interface Bench {
  posts: Posts;
  /** How many posts each side gets. */
  count: number;
  /** The address of the run's own broker, which starts when first asked for. */
  kafka(): Promise<string>;
}

/** One line of the printed table: what was measured, then Moodwire's value, the other side's, and their ratio. */
export type Figure = [measure: string, ours: string, theirs?: string, ratio?: string];

export type Row = (bench: Bench) => Promise<Figure[]>;

interface Timed {
  seconds: number;
  cpuSeconds?: number;
}

export function amount(value: number, unit: string): string {
  return `${value.toLocaleString('en', { maximumSignificantDigits: 3 })}${unit}`;
}

export function compare(measure: string, unit: string, ours: number, theirs: number): Figure {
  return [measure, amount(ours, unit), amount(theirs, unit), amount(ours / theirs, '×')];
}

export function rate(count: number, { seconds, cpuSeconds }: Timed): string {
  const cpu = cpuSeconds === undefined ? '' : `, ${amount((cpuSeconds / count) * 1e6, ' µs of CPU each')}`;
  return amount(count / seconds, ' posts/s') + cpu;
}

export function compareRates(measure: string, count: number, ours: Timed, theirs: Timed): Figure {
  return [measure, rate(count, ours), rate(count, theirs), amount(theirs.seconds / ours.seconds, '×')];
}
