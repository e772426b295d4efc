import { eld } from 'eld/medium';
import { UNDETERMINED_LANGUAGE } from '../post.ts';

export function detectLanguage(text: string): string {
  return eld.detect(text.replace(/https?\S*|[@#]\S+|\bRT\b/g, ' ')).language || UNDETERMINED_LANGUAGE;
}
