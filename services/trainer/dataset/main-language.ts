import { UNDETERMINED_LANGUAGE } from '../../../shared/post.ts';
import { settleLanguages } from '../../../shared/text/language.ts';
import type { Example } from '../examples.ts';

const SAMPLE_SIZE = 200;

/** The commonest language of an even sample, by tag or else by detection; `und` if none is found. */
export async function mainLanguage(examples: readonly Example[]): Promise<string> {
  const stride = Math.ceil(examples.length / SAMPLE_SIZE);
  const sample = examples
    .filter((_, index) => index % stride === 0)
    .map(({ text, lang = UNDETERMINED_LANGUAGE }) => ({ text, lang }));
  await settleLanguages(sample);
  const counts = new Map<string, number>();
  for (const { lang } of sample) counts.set(lang, (counts.get(lang) ?? 0) + 1);
  counts.set(UNDETERMINED_LANGUAGE, 0);
  return [...counts].sort((a, b) => b[1] - a[1])[0][0];
}
