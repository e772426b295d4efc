import { isStopWord } from '../../text/stop-words.ts';
import { fold, UNSPACED_SCRIPTS } from '../../text/words.ts';
import type { Group } from '../store.ts';
import type { Excerpt } from './engine.ts';
import { addPosts, emptyGroup } from './tally.ts';

/** A tag, a word, or any other mark, which ends a phrase. */
const PIECE = /[#@][\p{L}\p{N}\p{M}_]+|[\p{L}\p{N}\p{M}_]+|[^ -]/gu;
/** Also as scrapers save them: with no scheme, as in `bit.ly/2kat`, or with a space after it. */
const ANY_LINK = /https?:\/\/(?:www\.)? ?\S*|(?<![\w.-])[\w-]+(?:\.[\w-]+)*\.[a-z]{2,6}\/\S*/g;
const UNSPACED = new RegExp(`[${UNSPACED_SCRIPTS}]`, 'u');
const TERM = /^(?![#@])(?=.*\p{L}).{2,40}$/u;

let segmenter: Intl.Segmenter | undefined;

function piecesOf(text: string): string[] {
  const lower = text.toLowerCase();
  const pieces = (lower.includes('/') ? lower.replace(ANY_LINK, '.') : lower).match(PIECE) ?? [];
  if (!UNSPACED.test(text)) return pieces;
  segmenter ??= new Intl.Segmenter('und', { granularity: 'word' });
  const words = segmenter;
  return pieces.flatMap((piece) =>
    /^[#@]/.test(piece) ? piece : Array.from(words.segment(piece), ({ segment }) => segment),
  );
}

interface Entry {
  group: Group;
  /** The post that was counted last, so that each counts once. */
  lastPost?: Excerpt;
  /** How many more times the spelling shown has been met than all the others. */
  lead: number;
}

function count(entry: Entry, spelling: string, post: Excerpt): void {
  // A majority vote, so that "mañana" is shown although "manana" is counted with it.
  if (entry.lead === 0) entry.group.value = spelling;
  entry.lead += entry.group.value === spelling ? 1 : -1;
  if (entry.lastPost !== post) addPosts(entry.group, post.sentiment, 1, post.interactions);
  entry.lastPost = post;
}

/** One spelling in one language. Looking up a string is most of the work, so a piece is looked up once. */
interface Piece {
  /** Empty for a piece that is no term. */
  folded: string;
  entry?: Entry;
}

function pieceOf(spelling: string, lang: string): Piece {
  const folded = TERM.test(spelling) ? fold(spelling) : '';
  return { folded: folded && isStopWord(folded, lang) ? '' : folded, entry: undefined };
}

export type TermField = 'term' | 'phrase';

/** How many of the posts hold each term, or each phrase, under its usual spelling. */
export function countTerms(posts: readonly Excerpt[], field: TermField): Group[] {
  const entries = new Map<string, Entry>();
  function entryOf(folded: string): Entry {
    let entry = entries.get(folded);
    if (!entry) {
      entry = { group: emptyGroup(folded), lastPost: undefined, lead: 0 };
      entries.set(folded, entry);
    }
    return entry;
  }

  const piecesByLanguage = new Map<string, Map<string, Piece>>();
  for (const post of posts) {
    const pieces = piecesByLanguage.get(post.lang) ?? new Map<string, Piece>();
    piecesByLanguage.set(post.lang, pieces);
    let previous = '';
    let previousSpelling = '';
    for (const spelling of piecesOf(post.text)) {
      let piece = pieces.get(spelling);
      if (!piece) {
        piece = pieceOf(spelling, post.lang);
        pieces.set(spelling, piece);
      }
      const { folded } = piece;
      if (folded && field === 'term') {
        piece.entry ??= entryOf(folded);
        count(piece.entry, spelling, post);
      } else if (folded && previous) {
        count(entryOf(`${previous} ${folded}`), `${previousSpelling} ${spelling}`, post);
      }
      previous = folded;
      previousSpelling = spelling;
    }
  }
  return Array.from(entries.values(), (entry) => entry.group);
}
