import type { NetworkSettings } from '../../../../shared/config/networks.ts';
import type { Item } from '../../../../shared/formats/item.ts';
import type { Watch } from '../../../../shared/query/query.ts';
import type { StateStore } from '../../../../shared/store/store.ts';
import type { Source } from '../source.ts';
import type { Patience } from './patience.ts';

/** All that Moodwire can do with one network. `live` and `past` throw at once when a setting is missing. */
export interface Connector {
  live(settings: NetworkSettings, watches: readonly Watch[]): Source['run'];
  past(settings: NetworkSettings, session: Session): PastReader;
  check(settings: NetworkSettings): Promise<string>;
}

/** What a network's client needs from whoever runs it. */
export interface Session {
  state: StateStore;
  patience: Patience;
  warn(message: string): void;
}

/** One subject in one date range. `from` is inclusive and `to` exclusive. */
export interface Search extends Watch {
  subject: { type: 'query' | 'hashtag' | 'account' | 'video'; value: string };
  from?: string;
  to: string;
}

export interface PastPage<Cursor> {
  /** May include posts outside the date range. */
  items: Item[];
  /** Absent on the last page. It is stored as JSON, so it holds no secret. */
  next?: Cursor;
}

export interface PastReader<Cursor = unknown> {
  /** Throws when the network cannot serve this search, so that a plan fails before anything is spent. */
  validate(search: Search): void;
  /** `wanted` is how many posts the cap still allows. */
  read(search: Search, cursor: Cursor | undefined, wanted: number): Promise<PastPage<Cursor>>;
}
