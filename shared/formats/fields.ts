/** A parsed JSON object or a table's row. Nothing about its values is known until they are checked. */
export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The value at a path of keys, or `undefined` where the path breaks off. */
export function at(value: unknown, ...path: string[]): unknown {
  let found = value;
  for (const key of path) found = isFields(found) && Object.hasOwn(found, key) ? found[key] : undefined;
  return found;
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function asText(value: unknown): string | undefined {
  return typeof value === 'string' ? value : undefined;
}

/** A number above 2^53 has lost digits, so it is no id. */
export function asId(value: unknown): string | undefined {
  return Number.isSafeInteger(value) ? String(value) : asText(value)?.trim() || undefined;
}

const MULTIPLIERS: Record<string, number> = { k: 1e3, mil: 1e3, rb: 1e3, m: 1e6, jt: 1e6, b: 1e9 };

/** Reads 1200, "1,200", "1.200", "1200.0" and "1.2K". A count is whole, so three digits after a mark are a group. */
function asCount(value: unknown): number {
  if (typeof value === 'number') return value > 0 ? Math.round(value) : 0;
  if (typeof value !== 'string' || value === '' || value.length > 30) return 0;
  if (Number.isInteger(Number(value)) && !value.includes('.')) return Math.max(0, Number(value));
  const match = /^(\d[\d.,']*(?:e\+?\d+)?)(k|mil|rb|m|jt|b)?$/.exec(
    value.normalize('NFKC').replace(/\s/g, '').toLowerCase(),
  );
  if (!match) return 0;
  const [, digits, unit] = match;
  const ungrouped = unit || digits.includes('e') ? digits : digits.replace(/[.,'](?=\d{3}(?!\d))/g, '');
  return Math.round(Number(ungrouped.replace(',', '.')) * (MULTIPLIERS[unit] ?? 1)) || 0;
}

export function sumOfCounts(...values: unknown[]): number {
  return values.reduce<number>((sum, value) => sum + asCount(value), 0);
}

/** What spreadsheets, R and pandas write for no value. */
export function isMissing(value: unknown): boolean {
  if (typeof value !== 'string') return value === undefined || value === null;
  return value === '' || (value.length < 8 && /^\s*(|-|—|n\/?a|#n\/a|nan|nat|null|none|\\n|<na>)\s*$/i.test(value));
}
