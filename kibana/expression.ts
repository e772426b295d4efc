/** Canvas expressions are built, never typed, since one syntax error breaks a whole workpad and still imports. */
export interface Expression {
  readonly source: string;
}

type Argument = string | number | boolean | Expression;

/** One function. The argument `_` is its unnamed one. */
export function call(name: string, args: Record<string, Argument> = {}): Expression {
  const written = Object.entries(args).map(([key, value]) => (key === '_' ? '' : `${key}=`) + write(value));
  return { source: [name, ...written].join(' ') };
}

export function pipe(...steps: Expression[]): Expression {
  return { source: steps.map(({ source }) => source).join('\n| ') };
}

function write(value: Argument): string {
  if (typeof value === 'object') return `{${value.source}}`;
  // These two are the grammar's only escapes, so JSON.stringify would be wrong.
  return typeof value === 'string' ? `"${value.replace(/["\\]/g, '\\$&')}"` : String(value);
}
