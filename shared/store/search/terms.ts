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
  const pieces = text.toLowerCase().replace(ANY_LINK, '.').match(PIECE) ?? [];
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

class TermCounter {
  readonly #entries = new Map<string, Entry>();

  count(folded: string, spelling: string, post: Excerpt): void {
    let entry = this.#entries.get(folded);
    if (!entry) {
      entry = { group: emptyGroup(spelling), lead: 0 };
      this.#entries.set(folded, entry);
    }
    // A majority vote, so that "mañana" is shown although "manana" is counted with it.
    if (entry.lead === 0) entry.group.value = spelling;
    entry.lead += entry.group.value === spelling ? 1 : -1;
    if (entry.lastPost !== post) addPosts(entry.group, post.sentiment, 1, post.interactions);
    entry.lastPost = post;
  }

  groups(): Group[] {
    return Array.from(this.#entries.values(), (entry) => entry.group);
  }
}

export type TermField = 'term' | 'phrase';

/** How many of the posts hold each term, or each phrase, under its usual spelling. */
export function countTerms(posts: readonly Excerpt[], field: TermField): Group[] {
  const counter = new TermCounter();
  /** Empty for a piece that is no term. */
  const foldings = new Map<string, string>();
  for (const post of posts) {
    let previous = '';
    let previousSpelling = '';
    for (const spelling of piecesOf(post.text)) {
      let folded = foldings.get(spelling);
      if (folded === undefined) {
        folded = TERM.test(spelling) ? fold(spelling) : '';
        foldings.set(spelling, folded);
      }
      if (folded && isStopWord(folded, post.lang)) folded = '';
      if (folded && field === 'term') counter.count(folded, spelling, post);
      else if (folded && previous) counter.count(`${previous} ${folded}`, `${previousSpelling} ${spelling}`, post);
      previous = folded;
      previousSpelling = spelling;
    }
  }
  return counter.groups();
}
