import { MoodwireError } from '../errors.ts';

export interface Token {
  kind: '(' | ')' | 'and' | 'or' | 'not' | 'word' | 'phrase' | 'end';
  /** As typed, but a phrase without its quotes. */
  text: string;
  /** The operator before a colon, such as `from`. */
  field?: string;
  at: number;
}

const SHOWN_AROUND_ERROR = 40;

/** A query that cannot be used. The message shows the place under the query. */
export class QueryError extends MoodwireError {
  /** Counted from 0, in UTF-16 units. */
  readonly position: number;

  constructor(problem: string, query: string, position: number) {
    const start = Math.max(0, position - SHOWN_AROUND_ERROR);
    const shown = query.slice(start, position + SHOWN_AROUND_ERROR).replace(/[\s\p{Cc}]/gu, ' ');
    const indent = ' '.repeat([...query.slice(start, position)].length);
    const character = [...query.slice(0, position)].length + 1;
    super('bad_query', `${problem}, at character ${character} of the query:\n  ${shown.toWellFormed()}\n  ${indent}^`);
    this.position = position;
  }
}

const OPERATORS = new Map<string, Token['kind']>([
  ['(', '('],
  [')', ')'],
  ['-', 'not'],
  ['NOT', 'not'],
  ['AND', 'and'],
  ['OR', 'or'],
]);

/** Phones and word processors curl quotes, so those count too. */
const TOKEN =
  /[()-]|(?:(?<field>[a-z_]+):(?=[^\s/])|(?<emptyField>from|lang):)?(?:["“”„](?<phrase>[^"“”„]*)(?<closing>["“”„])?|(?<word>[^\s()"“”„]+))?/giu;

export function tokenize(query: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: typed, index: at, groups = {} } of query.matchAll(TOKEN)) {
    // A lone ampersand is part of a name, as in Smith & Sons.
    if (typed === '' || typed === '&') continue;
    const { phrase, closing, word = '' } = groups;
    const field = (groups.field ?? groups.emptyField)?.toLowerCase();
    if (phrase !== undefined && !closing) {
      throw new QueryError('This quote is never closed', query, at + typed.length - phrase.length - 1);
    }
    if (typed === '-' && !/\S/.test(query[at + 1] ?? '')) {
      throw new QueryError('A minus goes right before what it excludes, with no space', query, at);
    }
    const operator = OPERATORS.get(typed);
    if (operator) tokens.push({ kind: operator, text: typed, at });
    else tokens.push({ kind: phrase === undefined ? 'word' : 'phrase', text: phrase ?? word, field, at });
  }
  return [...tokens, { kind: 'end', text: '', at: query.length }];
}
