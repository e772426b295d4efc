import type { Parser } from './setting.ts';

function parser<Value>(placeholder: string, parse: (typed: string) => Value): Parser<Value> {
  return Object.assign(parse, { placeholder });
}

export const text: Parser<string> = parser('text', (typed) => typed);

export function decimal(min: number, max = Number.MAX_SAFE_INTEGER): Parser<number> {
  return parser('number', (typed) => {
    const value = typed.trim() === '' ? Number.NaN : Number(typed);
    if (value >= min && value <= max) return value;
    throw new Error(
      `expected a number ${max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${max}`}`,
    );
  });
}

export function integer(min: number, max?: number): Parser<number> {
  return parser('n', (typed) => {
    const value = decimal(min, max)(typed);
    if (!Number.isInteger(value)) throw new Error('expected a whole number');
    return value;
  });
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): Parser<Choice> {
  return parser(choices.join('|'), (typed) => {
    const choice = choices.find((candidate) => candidate === typed);
    if (choice === undefined) throw new Error(`expected one of ${choices.join(', ')}`);
    return choice;
  });
}

export function url(...protocols: string[]): Parser<string> {
  return parser('url', (typed) => {
    if (URL.canParse(typed) && protocols.includes(new URL(typed).protocol.slice(0, -1))) return typed;
    throw new Error(
      `expected an address that starts with ${protocols.map((protocol) => `${protocol}://`).join(' or ')}`,
    );
  });
}

export const languageCode: Parser<string> = parser('code', (typed) => {
  if (!/^([a-z]{2}|und)$/i.test(typed)) throw new Error('expected a two-letter language code, such as en');
  return typed.toLowerCase();
});

const UNIT_MS: Record<string, number> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

/** In milliseconds. */
export const duration: Parser<number> = parser('duration', (typed) => {
  const match = /^(\d+(?:\.\d+)?)(ms|s|m|h|d)$/.exec(typed);
  if (!match) throw new Error('expected a duration with its unit, such as 250ms, 30s, 5m, 12h or 90d');
  return Math.round(Number(match[1]) * UNIT_MS[match[2]]);
});

/** An ISO 8601 date or time, read as UTC unless it names an offset. */
export const instant: Parser<string> = parser('time', (typed) => {
  const match = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d+)?)?)(Z|[+-]\d\d:?\d\d)?)?$/.exec(typed);
  const time = match && new Date(`${match[1]}T${match[2] ?? '00:00'}${match[3] ?? 'Z'}`);
  // Date rolls 30 February over into March instead of refusing it.
  if (!time || Number.isNaN(time.getTime()) || !new Date(match[1]).toISOString().startsWith(match[1])) {
    throw new Error('expected a date or time such as 2026-03-01 or 2026-03-01T18:30:00Z');
  }
  return time.toISOString();
});
