import { UNDETERMINED_LANGUAGE } from '../post.ts';

/** Detects the language, in place, of every post whose `lang` is `und`. */
export async function settleLanguages(posts: readonly { text: string; lang: string }[]): Promise<void> {
  const unsettled = posts.filter((post) => post.lang === UNDETERMINED_LANGUAGE);
  if (unsettled.length === 0) return;
  const { detectLanguage } = await import('./detect-language.ts');
  for (const post of unsettled) post.lang = detectLanguage(post.text);
}
