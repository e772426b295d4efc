import { useState } from 'preact/hooks';
import type { Sentiment } from '../../../../../shared/post.ts';
import type { Group } from '../../../../../shared/store/store.ts';
import type { TermKind, Terms } from '../../../responses.ts';
import { Card, Loaded } from '../../components/card.tsx';
import { Segmented } from '../../components/controls.tsx';
import { SentimentKey } from '../../components/sentiment.tsx';
import { get } from '../../core/client.ts';
import { filters, narrowToWords } from '../../core/filters.ts';
import { formatCompact } from '../../core/format.ts';
import { selection, selectionKey } from '../../core/selection.ts';
import { SENTIMENT_ORDER } from '../../core/sentiment.ts';
import { type Revision, SLOW, useLive } from '../../core/use-live.ts';
import { strings } from './strings.ts';
import { WordCloud } from './word-cloud.tsx';
import './words.css';

const CLOUD_WORDS = 60;
const LIST_WORDS = 6;

/** One request after another, since these are the store's heaviest. */
async function loadWords(kind: TermKind, signal: AbortSignal) {
  const selected = selection();
  async function top(limit: number, narrower = {}): Promise<Terms> {
    const { terms, estimated } = await get<Terms>('terms', { ...selected, ...narrower, kind, limit }, signal);
    const written = (value: string) => (kind === 'hashtag' ? value.replace(/^#?/, '#') : value);
    return { terms: terms.map((term) => ({ ...term, value: written(term.value) })), estimated };
  }

  const all = await top(CLOUD_WORDS);
  const chosen = filters.value.sentiment;
  const lists: { sentiment: Sentiment; terms: Group[] }[] = [];
  for (const sentiment of SENTIMENT_ORDER.filter((name) => chosen.length === 0 || chosen.includes(name))) {
    lists.push({
      sentiment,
      terms: chosen.length === 1 ? all.terms.slice(0, LIST_WORDS) : (await top(LIST_WORDS, { sentiment })).terms,
    });
  }
  return { ...all, lists };
}

export function Words({ revision }: { revision: Revision }) {
  const text = strings.value;
  const [kind, setKind] = useState<TermKind>('term');
  const words = useLive((signal) => loadWords(kind, signal), { key: kind + selectionKey.value, pace: SLOW, revision });
  return (
    <Card
      title={text.words}
      note={words.data?.estimated ? `${text.wordsNote} ${text.estimated}` : text.wordsNote}
      actions={<Segmented label={text.view} choices={text.kinds} value={kind} onChange={setKind} />}
      class="words"
    >
      <Loaded live={words} rows={12} isEmpty={({ terms }) => terms.length === 0}>
        {({ terms, lists }) => (
          <>
            <WordCloud terms={terms} />
            <div class="word-lists">
              {lists.map((list) => (
                <WordList key={list.sentiment} {...list} />
              ))}
            </div>
          </>
        )}
      </Loaded>
    </Card>
  );
}

function WordList({ sentiment, terms }: { sentiment: Sentiment; terms: Group[] }) {
  return (
    <div class={`word-list ${sentiment}`}>
      <h3>
        <SentimentKey sentiment={sentiment} />
      </h3>
      <ol>
        {terms.map(({ value, count }) => (
          <li key={value}>
            <button
              type="button"
              style={{ '--length': `${(100 * count) / terms[0].count}%` }}
              onClick={() => narrowToWords(value, { sentiment: [sentiment] })}
            >
              <bdi class="truncate">{value}</bdi>
              <span class="small muted number">{formatCompact(count)}</span>
            </button>
          </li>
        ))}
      </ol>
    </div>
  );
}
