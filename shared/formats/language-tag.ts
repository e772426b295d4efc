import { UNDETERMINED_LANGUAGE } from '../post.ts';

const CODES_BY_NAME = new Map(
  Object.entries({
    en: 'english inglés ingles',
    es: 'spanish español espanol castellano',
    pt: 'portuguese português portugués',
    it: 'italian italiano',
    de: 'german deutsch alemán',
    fr: 'french français francés',
    ar: 'arabic árabe',
  }).flatMap(([code, names]) => names.split(' ').map((name) => [name, code])),
);

/** The two-letter code for a tag such as `en-US`, `spa`, `English` or Twitter's old `in`; otherwise `und`. */
export function languageOfTag(tag: unknown): string {
  if (typeof tag !== 'string' || tag.length > 35) return UNDETERMINED_LANGUAGE;
  if (/^[a-z]{2}$/.test(tag) && !/in|iw|ji|na/.test(tag)) return tag;
  const primary = /\p{L}+/u.exec(tag.normalize('NFKC').toLowerCase())?.[0] ?? '';
  // Tables write NA for a missing value far more often than for Nauruan.
  if (!/^[a-z]{2,3}$/.test(primary) || primary === 'na') return CODES_BY_NAME.get(primary) ?? UNDETERMINED_LANGUAGE;
  const [code] = Intl.getCanonicalLocales(primary)[0].replace(/^fil$/, 'tl').split('-');
  return code.length === 2 ? code : UNDETERMINED_LANGUAGE;
}
