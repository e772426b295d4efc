import type { Chunk } from '../../../shared/formats/chunk.ts';
import { parseTime } from '../../../shared/formats/dates.ts';
import { decodeJson } from '../../../shared/formats/decode.ts';
import { findHashtags } from '../../../shared/formats/hashtags.ts';
import { languageOfTag } from '../../../shared/formats/language-tag.ts';
import { MAX_TEXT_LENGTH } from '../../../shared/formats/limits.ts';
import type { Prediction } from '../../../shared/model/model.ts';
import type { Post } from '../../../shared/post.ts';
import { storableText } from '../../../shared/records.ts';
import { postsAmong, predict, type Report, SCORE_STEPS, type Scoring, settle, toRow } from './score-rows.ts';

/*
 * The fast path, for JSON Lines of flat posts. The bytes are viewed as Latin-1, one character each, so that a regular
 * expression can check a line and its pieces can be copied to the output with no parsing and no encoding. A line that
 * does not match goes through the decoders. Either way the output is that of the plain path, byte for byte.
 */

/** Any printable ASCII that JSON needs no escape for, and that trimming leaves alone. */
const WORD = String.raw`[!#-\[\]-~]`;
/** Not what the row decoder takes for a missing id, or for one that a spreadsheet has touched. */
const ID = String.raw`"(?=\d+"|[\w:/-]{8}|[a-z]+[_-]?\d)(?!\d{15}00+"|\d[eE]|row-)([\w:/-]{1,200})"|([1-9]\d{0,14}|0)`;
const VALUE_PATTERNS = new Map([
  ['id', ID],
  ['createdAt', `"(\\d{4}-${WORD}{5,30})"()`],
  ['created_at', `"(\\d{4}-${WORD}{5,30})"()`],
  // The first group matches the usual text, which is ASCII with no escapes and no hashtag.
  ['text', String.raw`"([ !$-\[\]-~]*)"|"([^"\\\0-\x1f]*(?:\\[^\n][^"\\\0-\x1f]*)*)"`],
  ['lang', '"([a-z]{2})"()'],
]);

export interface Layout {
  line: RegExp;
  /** Each field's first group in a match, or -1. */
  id: number;
  createdAt: number;
  text: number;
  lang: number;
}

/** A matched line: its output up to the language, and from there up to the score. */
interface FlatPost {
  text: string;
  lang: string;
  opening: string;
  hashtags: string;
}

const layouts = new Map<string, Layout>();

/** The layout of a chunk's first line, if the fast path can serve it and the job asks for nothing more. */
export function flatLayoutOf({ records, hints }: Chunk, { job, seen }: Scoring): Layout | undefined {
  const isPlainJob = job.format === 'jsonl' && !job.explain && !job.keepColumns && !seen && !hints.textColumn;
  if (!isPlainJob || job.watch.length > 0 || job.onlyLang.length > 0 || records.kind !== 'json-lines') return undefined;
  const [firstLine] = view(records.bytes).toString('latin1', 0, 4096).trimStart().split('\n', 1);
  const keys = Array.from(firstLine.matchAll(/[{,] ?"(\w+)":/g), ([, key]) => key);
  const fields = keys.map((key) => key.replace('created_at', 'createdAt'));
  const isFlat = keys.every((key) => VALUE_PATTERNS.has(key)) && new Set(fields).size === keys.length;
  if (!isFlat || !keys.includes('id') || !keys.includes('text')) return undefined;

  const source = `\\{${keys.map((key) => `"${key}": ?(?:${VALUE_PATTERNS.get(key)})`).join(', ?')}\\}\\r?\\n`;
  const [id, createdAt, text, lang] = ['id', 'createdAt', 'text', 'lang'].map((name) => 2 * fields.indexOf(name) + 1);
  if (!layouts.has(source)) layouts.set(source, { line: new RegExp(source, 'y'), id, createdAt, text, lang });
  return layouts.get(source);
}

export async function scoreFlatLines(
  chunk: Chunk,
  layout: Layout,
  { job, models }: Scoring,
  report: Report,
  scoredAt: string,
): Promise<Buffer> {
  const posts = readLines(chunk, layout, report);
  await settle(posts, job);
  const predictions = await predict(posts, models, report);
  return Buffer.from(writeLines(posts, predictions, scoredAt), 'latin1');
}

function readLines({ records, name, position, hints }: Chunk, layout: Layout, report: Report): (FlatPost | Post)[] {
  if (records.kind !== 'json-lines') return [];
  const bytes = view(records.bytes);
  const source = bytes.toString('latin1');
  const readAt = new Date().toISOString();
  const posts: (FlatPost | Post)[] = [];
  for (let start = 0, line = records.firstLine, record = position; start < source.length; line++) {
    const end = source.indexOf('\n', start) + 1 || source.length;
    layout.line.lastIndex = start;
    const match = end - start <= MAX_TEXT_LENGTH && layout.line.exec(source);
    const post = match && flatPost(match, layout, readAt);
    if (post) {
      posts.push(post);
      record++;
    } else {
      const text = bytes.toString('utf8', start, end).trim();
      const items = text === '' ? [] : decodeJson(text, `${name}:${line}`, hints, record++);
      for (const item of postsAmong(items, report)) posts.push(item.post);
    }
    start = end;
  }
  return posts;
}

function flatPost(match: RegExpExecArray, layout: Layout, readAt: string): FlatPost | undefined {
  const createdAt = layout.createdAt < 0 ? readAt : parseTime(match[layout.createdAt]);
  if (!createdAt) return undefined;
  let text = match[layout.text];
  let written = text;
  let hashtags = '[]';
  if (text === undefined) {
    written = match[layout.text + 1];
    text = fromLatin1(written);
    if (written.includes('\\')) {
      try {
        text = storableText(JSON.parse(`"${text}"`));
      } catch {
        return undefined;
      }
      // JSON.stringify writes these two kinds of escape otherwise.
      if (/\\[u/]/.test(written)) written = toLatin1(JSON.stringify(text).slice(1, -1));
    }
    const tags = findHashtags(text);
    if (tags.length > 0) hashtags = toLatin1(JSON.stringify(tags));
  }
  const id = match[layout.id] ?? match[layout.id + 1];
  return {
    text,
    lang: languageOfTag(layout.lang < 0 ? undefined : match[layout.lang]),
    opening: `{"id":"${id}","network":"other","createdAt":"${createdAt}","text":"${written}","lang":"`,
    hashtags,
  };
}

function writeLines(posts: (FlatPost | Post)[], predictions: (Prediction | undefined)[], scoredAt: string): string {
  let output = '';
  let model: string | undefined;
  let closing = '';
  for (let place = 0; place < posts.length; place++) {
    const post = posts[place];
    const prediction = predictions[place];
    if (!('opening' in post)) {
      output += `${toLatin1(JSON.stringify(toRow(post, prediction, scoredAt)))}\n`;
      continue;
    }
    output += `${post.opening}${post.lang}","hashtags":${post.hashtags},"isRepost":false,"interactions":0,"watches":[],"sentiment":`;
    if (!prediction) {
      output += `null,"confidence":null,"polarity":null,"model":null,"scoredAt":"${scoredAt}"}\n`;
      continue;
    }
    if (prediction.model !== model) {
      model = prediction.model;
      closing = `,"model":${toLatin1(JSON.stringify(model))},"scoredAt":"${scoredAt}"}\n`;
    }
    const { sentiment, confidence, polarity } = prediction;
    output += `"${sentiment}","confidence":${decimal(confidence)},"polarity":${decimal(polarity)}${closing}`;
  }
  return output;
}

/** Printing a fraction costs as much as all the rest of a line, and there are only so many. */
const decimals = new Array<string | undefined>(2 * SCORE_STEPS + 1).fill(undefined);

function decimal(value: number): string {
  const steps = Math.round(value * SCORE_STEPS);
  decimals[steps + SCORE_STEPS] ??= JSON.stringify(steps / SCORE_STEPS);
  return decimals[steps + SCORE_STEPS] as string;
}

const BEYOND_ASCII = /[^\0-\x7f]/;

function fromLatin1(bytes: string): string {
  return BEYOND_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString() : bytes;
}

function toLatin1(text: string): string {
  return BEYOND_ASCII.test(text) ? Buffer.from(text).toString('latin1') : text;
}

function view({ buffer, byteOffset, length }: Uint8Array): Buffer {
  return Buffer.from(buffer, byteOffset, length);
}
