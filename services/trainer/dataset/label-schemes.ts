import { MoodwireError } from '../../../shared/errors.ts';
import type { Sentiment } from '../../../shared/post.ts';

/** What a label stands for. Rows with a label that means `drop` are left out. */
export type Meaning = Sentiment | 'drop';

export interface LabelRule {
  /** The name of the only file that it holds for. */
  file?: string;
  label: string;
  meaning: Meaning;
}

const WORDS: Record<Sentiment, string> = {
  negative: 'negative neg n n+ negativo negativa negatif negativ سلبي',
  neutral: 'neutral neu none neutro neutra neutre neutrale محايد',
  positive: 'positive pos p p+ positivo positiva positif positiv ايجابي',
};

const MEANING_OF_WORD = new Map(
  Object.entries(WORDS).flatMap(([meaning, words]) =>
    words.split(' ').map((word) => [normaliseLabel(word), meaning as Sentiment]),
  ),
);

const SENTIMENT140: Record<string, Sentiment> = { 0: 'negative', 2: 'neutral', 4: 'positive' };

/** Each scheme, and the labels that must all be there for it to be the only likely reading. */
const NUMERIC_SCHEMES: [scheme: Record<string, Sentiment>, signs: string[]][] = [
  [{ 0: 'negative', 1: 'neutral', 2: 'positive' }, ['0', '1', '2']],
  [SENTIMENT140, ['0', '4']],
  [{ '-1': 'negative', 0: 'neutral', 1: 'positive' }, ['-1', '1']],
];

/** `Négatif`, `negatif` and ` NEGATIF` are one label, and so are `4` and `4.0`. */
export function normaliseLabel(label: string): string {
  const plain = label.normalize('NFKD').replace(/\p{M}/gu, '').trim().toLowerCase();
  return /^[+-]?\d+([.,]0+)?$/.test(plain) ? String(Number.parseInt(plain, 10)) : plain;
}

export function meaningOfWord(word: string): Meaning | undefined {
  const label = normaliseLabel(word);
  return label === 'drop' ? label : MEANING_OF_WORD.get(label);
}

/** Reads `joy=positive,surprise=drop`, or `old.csv:0=negative,1=positive` for one file. */
export function parseLabelRules(typed: string): LabelRule[] {
  const [, file, pairs] = /^(?:([^=]+\.\w+):)?(.*)$/s.exec(typed) as RegExpExecArray;
  return pairs.split(',').map((pair) => {
    const [label, word = ''] = pair.split('=');
    const meaning = meaningOfWord(word);
    if (!label.trim() || !meaning)
      throw new Error('expected label=negative, neutral, positive or drop, parted by commas');
    return { file, label: normaliseLabel(label), meaning };
  });
}

/** The meaning of each of a file's labels that has a sure one. The user's rules come first. */
export function settleLabels(
  labels: readonly string[],
  rules: readonly LabelRule[],
  hasSentiment140Layout: boolean,
): Map<string, Meaning> {
  const ruled = new Map(rules.map(({ label, meaning }) => [label, meaning]));
  const numbers = labels.filter((label) => /^-?\d+$/.test(label));
  const [scheme] =
    NUMERIC_SCHEMES.find(([candidate, signs]) => {
      const agrees = (label: string) => [undefined, 'drop', candidate[label]].includes(ruled.get(label));
      const fits = numbers.every((label) => (label in candidate || ruled.has(label)) && agrees(label));
      const isShown = signs.every((sign) => numbers.includes(sign));
      return fits && (isShown || (hasSentiment140Layout && candidate === SENTIMENT140));
    }) ?? [];
  const meanings = new Map<string, Meaning>();
  for (const label of labels) {
    const meaning = ruled.get(label) ?? MEANING_OF_WORD.get(label) ?? (numbers.includes(label) && scheme?.[label]);
    if (meaning) meanings.set(label, meaning);
  }
  return meanings;
}

const MOST_LABELS_SHOWN = 12;

export function unsettledLabelsError(file: string, labels: readonly string[]): MoodwireError {
  const shown = labels.slice(0, MOST_LABELS_SHOWN).map((label) => JSON.stringify(label.slice(0, 30)));
  const list = shown.join(', ') + (labels.length > shown.length ? ` and ${labels.length - shown.length} more` : '');
  const areNumbers = labels.every((label) => /^-?\d+$/.test(label));
  const example = areNumbers ? '0=negative,1=positive' : 'joy=positive,anger=negative,surprise=drop';
  return new MoodwireError(
    'usage',
    `${file}: ${areNumbers ? 'ambiguous' : 'unknown'} labels ${list}. Say what each means, as in --map ${example}, ` +
      'or name another column with --label-column.',
  );
}
