import { UNDETERMINED_LANGUAGE } from '../post.ts';
import type { Detector } from './unloaded-detector.ts';

const READ_LENGTH = 1000;
const NOT_LANGUAGE = /https?\S*|www\.\S+|\b[\w-]+(?:\.[\w-]+)+\/\S*|@\S+|\bRT\b|[:;=]-?[DPOp]\b|_/g;
const HASHTAG_JOINT = /(?<=\p{Ll})(?=\p{Lu})/gu;
const ELONGATION = /(\p{L})\1{2,}/gu;

/** These are far commoner online than their look-alikes, such as Catalan or Persian, so they win a close call. */
const COMMON_LANGUAGES = new Set(['en', 'es', 'pt', 'it', 'de', 'fr', 'ar']);
const COMMON_ADVANTAGE = 1.1;

const LEAST_EVIDENCE = 1.2;
const LEAST_LEAD = 1.01;

/** An ISO 639-1 code, or `und` for a text that fits no language well, or two equally well. */
export function detectLanguage(text: string, detector: Detector): string {
  const cleaned = text
    .slice(0, READ_LENGTH)
    .normalize('NFKC')
    .replace(NOT_LANGUAGE, ' ')
    .replace(HASHTAG_JOINT, ' ')
    .replace(ELONGATION, '$1');
  let best = UNDETERMINED_LANGUAGE;
  let bestEvidence = 0;
  let nextEvidence = 0;
  for (const [lang, score] of Object.entries(detector.detect(cleaned).getScores())) {
    const evidence = (score / (1 - score)) * (COMMON_LANGUAGES.has(lang) ? COMMON_ADVANTAGE : 1);
    nextEvidence = Math.max(nextEvidence, Math.min(evidence, bestEvidence));
    if (evidence > bestEvidence) [best, bestEvidence] = [lang, evidence];
  }
  return bestEvidence >= LEAST_EVIDENCE && bestEvidence >= LEAST_LEAD * nextEvidence ? best : UNDETERMINED_LANGUAGE;
}
