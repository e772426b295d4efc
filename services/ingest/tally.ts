/** What became of the records that ingest took in. The other fields add up to `received`. */
export interface Tally {
  received: number;
  /** Posts sent on to be scored. */
  accepted: number;
  /** Posts in a language that no model serves. */
  unmatched: number;
  /** Posts with no text, or that matched no watch. */
  filtered: number;
  deletions: number;
  notices: number;
  dead: number;
}

export function emptyTally(): Tally {
  return { received: 0, accepted: 0, unmatched: 0, filtered: 0, deletions: 0, notices: 0, dead: 0 };
}

export function addTally(total: Tally, part: Tally): void {
  for (const key of Object.keys(total) as (keyof Tally)[]) total[key] += part[key];
}

export function describeTally({ received, ...outcomes }: Tally): string {
  const parts = Object.entries(outcomes).map(([outcome, count]) => `${count} ${outcome}`);
  return `${received} records: ${parts.join(', ')}`;
}
