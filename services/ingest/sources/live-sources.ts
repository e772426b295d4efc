import type { NetworkSettings } from '../../../shared/config/networks.ts';
import { MoodwireError } from '../../../shared/errors.ts';
import type { Watch } from '../../../shared/query/query.ts';
import type { Connector } from './common/connector.ts';
import { PassingFailure } from './common/patience.ts';
import type { Source } from './source.ts';

/** Every network. Each is loaded only when it is named, since their client libraries are slow to import. */
const CONNECTORS = {
  x: () => import('./x/connector.ts'),
  bluesky: () => import('./bluesky/connector.ts'),
  mastodon: () => import('./mastodon/connector.ts'),
  youtube: () => import('./youtube/connector.ts'),
  facebook: () => import('./meta/facebook.ts'),
  instagram: () => import('./meta/instagram.ts'),
} satisfies Record<string, () => Promise<{ connector: Connector }>>;

export type LiveSourceName = keyof typeof CONNECTORS;
export const LIVE_SOURCE_NAMES: readonly string[] = Object.keys(CONNECTORS);

export async function loadConnector(name: string): Promise<Connector> {
  if (!LIVE_SOURCE_NAMES.includes(name)) {
    throw new MoodwireError('usage', `"${name}" is not a network. Choose from ${LIVE_SOURCE_NAMES.join(', ')}.`);
  }
  return (await CONNECTORS[name as LiveSourceName]()).connector;
}

/** Checks the settings and watches, and contacts nothing. */
export async function createLiveSource(
  name: string,
  settings: NetworkSettings,
  watches: readonly Watch[],
): Promise<Source> {
  const run = (await loadConnector(name)).live(settings, watches);
  return {
    name,
    async run(context) {
      try {
        await run(context);
      } catch (error) {
        if (!context.signal.aborted || error !== context.signal.reason) throw error;
      }
    },
  };
}

/** Makes one request that reads no billed post, and says what it showed. */
export async function checkCredentials(name: string, settings: NetworkSettings): Promise<string> {
  try {
    return await (await loadConnector(name)).check(settings);
  } catch (error) {
    throw error instanceof PassingFailure ? new MoodwireError('unavailable', error.message) : error;
  }
}
