import { createRequire } from 'node:module';
import { fold } from './words.ts';

/** ISO 639-1 codes, and the names under which the `stopword` package lists them. */
const LISTS: Record<string, string> = {
  ar: 'ara',
  bg: 'bul',
  bn: 'ben',
  ca: 'cat',
  cs: 'ces',
  da: 'dan',
  de: 'deu',
  el: 'ell',
  en: 'eng',
  es: 'spa',
  eu: 'eus',
  fa: 'fas',
  fi: 'fin',
  fr: 'fra',
  gl: 'glg',
  he: 'heb',
  hi: 'hin',
  hu: 'hun',
  id: 'ind',
  it: 'ita',
  ja: 'jpn',
  ko: 'kor',
  nl: 'nld',
  no: 'nob',
  pl: 'pol',
  pt: 'por',
  ro: 'ron',
  ru: 'rus',
  sv: 'swe',
  th: 'tha',
  tl: 'tgl',
  tr: 'tur',
  uk: 'ukr',
  ur: 'urd',
  vi: 'vie',
  zh: 'zho',
};

const EVERY_LANGUAGE = 'rt via amp http https www com';

/** What those lists lack for social media: chat spellings, common verbs and the halves of contractions. */
const ADDITIONS: Record<string, string> = {
  en: `s t d m ll re ve im ive u ur don dont doesn didn isn aren wasn weren won wouldn couldn shouldn haven hasn ain cant
    so no not its she will just when why does doing am us off than then again here there yet even ever every one going
    gonna go let lets may really having yours itself myself until once down back ok oh yes thats`,
  es: `es son soy eres somos era fue ser sea esta estas este estos esto esa esas esos estoy estan estamos estaba estar
    he has ha han hemos hay habia yo nosotros ellos ellas les mis tus nuestro nuestra unos unas todo toda todos todas
    algo asi aqui ahi ahora tan solo va van voy vamos tengo tiene tienen tener hace hacer puede cada entre otra otros
    pues aun q d x k xq pq pa`,
  fr: 'ca cest jai plus tout tous fait va si comme cette cet ils elles',
  pt: 'ser foi era sao sou estou estao tem ter tenho ha vai vou pra pro ta to q vc pq ai la aqui',
};

const loaded = new Map<string, Set<string>>();

function loadStopWords(lang: string): Set<string> {
  const lists: Record<string, string[]> = createRequire(import.meta.url)('stopword');
  const additions = `${EVERY_LANGUAGE} ${ADDITIONS[lang] ?? ''}`.trim().split(/\s+/);
  const words = new Set([...(lists[LISTS[lang]] ?? []), ...additions].map(fold));
  loaded.set(lang, words);
  return words;
}

/** Whether a word says too little to be shown as a term. A language with no list uses the English one. */
export function isStopWord(foldedWord: string, lang: string): boolean {
  const listed = Object.hasOwn(LISTS, lang) ? lang : 'en';
  return (loaded.get(listed) ?? loadStopWords(listed)).has(foldedWord);
}
