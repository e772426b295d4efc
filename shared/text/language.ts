import { UNDETERMINED_LANGUAGE } from '../post.ts';
import { detectLanguage } from './detect-language.ts';
import { type Detector, openUnloadedDetector } from './unloaded-detector.ts';

/** Up to this many characters in all, searching the detector's table is quicker than loading it. */
const FEW_CHARACTERS = 400;
let charactersMet = 0;

async function detectorFor(posts: readonly { text: string }[]): Promise<Detector> {
  for (const { text } of posts) charactersMet += text.length + 1;
  return charactersMet <= FEW_CHARACTERS ? openUnloadedDetector() : (await import('eld/medium')).eld;
}

/** Detects the language, in place, of every post whose `lang` is `und`. */
export async function settleLanguages(posts: readonly { text: string; lang: string }[]): Promise<void> {
  const unsettled = posts.filter((post) => post.lang === UNDETERMINED_LANGUAGE);
  if (unsettled.length === 0) return;
  const detector = await detectorFor(unsettled);
  for (const post of unsettled) post.lang = detectLanguage(post.text, detector);
}
