import { MoodwireError } from '../errors.ts';
import { duration, integer, oneOf, text, url } from './parsers.ts';
import { flagName, listSetting, type Parser, type Settings, setting, toggle, variableName } from './setting.ts';

function shaped(pattern: RegExp, expected: string): Parser<string> {
  return (typed) => {
    if (!pattern.test(typed.trim())) throw new Error(`expected ${expected}`);
    return typed.trim();
  };
}

function durationBetween(shortest: string, longest: string): Parser<number> {
  function parse(typed: string): number {
    const ms = duration(typed);
    if (ms >= duration(shortest) && ms <= duration(longest)) return ms;
    throw new Error(`expected a duration from ${shortest} to ${longest}`);
  }
  return Object.assign(parse, { placeholder: 'duration' });
}

function secret(env: string, description: string) {
  // Anything else would be refused as a header, in an error that quotes it.
  const key = shaped(/^[!-~]+$/, 'the key alone, with no spaces, line breaks or accents');
  return setting(key, { env, description, secret: true, placeholder: 'secret' });
}

function address(env: string, fallback: string, description: string) {
  return setting(url('https', 'http'), { env, description, default: fallback });
}

function videoId(typed: string): string {
  const link = URL.canParse(typed) ? new URL(typed) : undefined;
  const id = link ? (link.searchParams.get('v') ?? link.pathname.split('/').at(-1) ?? '') : typed;
  return shaped(/^[\w-]+$/, 'the id or the address of a video')(id);
}

export const graphId = shaped(/^\w[\w.-]*$/, 'an id, such as 1234567890');
export const hashtag = shaped(/^#?[\p{L}\p{M}\p{N}_]+$/u, 'one hashtag, with or without its #');

const sharedSettings = {
  stallTimeout: setting(durationBetween('100ms', '1h'), {
    default: '30s',
    description: 'Silence after which a stream counts as dead and is opened again',
  }),
  pollInterval: setting(durationBetween('100ms', '7d'), {
    default: '1m',
    description: 'The shortest time between two looks for new YouTube, Facebook or Instagram comments',
  }),
  recheckInterval: setting(durationBetween('100ms', '365d'), {
    default: '6h',
    description: 'How often those comments are read again, to find edits, deletions and late replies',
  }),
  commentDepth: setting(integer(1, 10_000), {
    default: '1000',
    description: "How many of a video's or post's newest comments are read at first, and at each recheck",
  }),
  threadLimit: setting(integer(1, 50), {
    default: '10',
    description: 'How many videos of each YouTube search, or newest posts of each Page or account, are followed',
  }),
};

const xSettings = {
  xBearerToken: secret('X_BEARER_TOKEN', 'Bearer token of your X app'),
  xApiUrl: address('X_API_URL', 'https://api.x.com', 'Address of the X API'),
  xBudget: setting(integer(0), {
    default: '2000',
    placeholder: 'posts',
    description: 'The most posts read from X in one budget period, live and by collect together. X bills each',
  }),
  xBudgetPeriod: setting(oneOf(['day', 'month']), {
    default: 'month',
    description: 'The UTC calendar period of the X budget',
  }),
  xGapFill: setting(durationBetween('0s', '6d'), {
    default: '6h',
    description: 'How far back a search fills the time in which the X stream was down; 0s for not at all',
  }),
  xUsernames: toggle({ description: 'Fetch user names from X in place of author ids. A user costs two posts' }),
  xRuleTag: setting(shaped(/^[\w.-]{1,40}$/, 'at most 40 letters, digits, dots, - or _'), {
    default: 'moodwire',
    placeholder: 'tag',
    description: 'Marks the X stream rules of this deployment. Rules with another tag are left alone',
  }),
  xFieldNames: setting(oneOf(['auto', 'tweet', 'post']), {
    default: 'auto',
    description: 'Whether X is asked for tweet.fields or post.fields; auto changes over when one is refused',
  }),
};

const blueskySettings = {
  blueskyJetstreamUrl: setting(url('wss', 'ws', 'https', 'http'), {
    env: 'BLUESKY_JETSTREAM_URL',
    default: 'wss://jetstream.us-east.bsky.network',
    description: 'Jetstream server. With no path, version 2 is tried and then version 1',
  }),
  blueskyIgnoreDeletions: toggle({
    description: 'Do not record the deletions of the whole Bluesky network. Deleted posts then stay in the stores',
  }),
  blueskyApiUrl: address('BLUESKY_API_URL', 'https://bsky.social', 'The server of your Bluesky account, for collect'),
  blueskyHandle: setting(text, { env: 'BLUESKY_HANDLE', description: 'Your Bluesky handle, for collect' }),
  blueskyAppPassword: secret('BLUESKY_APP_PASSWORD', 'An app password of that account, for collect'),
};

const mastodonSettings = {
  mastodonUrl: setting(url('https', 'http'), { env: 'MASTODON_URL', description: 'Address of your Mastodon server' }),
  mastodonAccessToken: secret('MASTODON_ACCESS_TOKEN', 'A user token of that server, with the read scope'),
  mastodonStreamingUrl: setting(url('wss', 'ws', 'https', 'http'), {
    env: 'MASTODON_STREAMING_URL',
    description: 'Address of its streaming server (default: the one that the server names)',
  }),
  mastodonStream: listSetting(
    shaped(/^(public(:local|:remote)?|#[\p{L}\p{M}\p{N}_]+)$/u, 'public, public:local, public:remote or a #hashtag'),
    {
      placeholder: 'stream',
      description:
        'public, public:local, public:remote or a #hashtag (default: the hashtags of the watches, or public)',
    },
  ),
};

const youtubeSettings = {
  youtubeApiKey: secret('YOUTUBE_API_KEY', 'Key for the YouTube Data API'),
  youtubeApiUrl: address('YOUTUBE_API_URL', 'https://www.googleapis.com/youtube/v3', 'Address of the YouTube Data API'),
  youtubeVideo: listSetting(videoId, {
    placeholder: 'id',
    description: 'A video whose comments are read (default: videos found by searching for each watch)',
  }),
  youtubeQuota: setting(integer(1), { default: '10000', description: 'YouTube quota units to use in a day' }),
  youtubeSearchQuota: setting(integer(1), { default: '100', description: 'YouTube searches to make in a day' }),
};

const metaSettings = {
  facebookAccessToken: secret('FACEBOOK_ACCESS_TOKEN', 'Access token for your Facebook Pages'),
  facebookApiUrl: address('FACEBOOK_API_URL', 'https://graph.facebook.com/v24.0', 'Graph API address and version'),
  facebookPage: listSetting(graphId, { placeholder: 'id', description: 'A Facebook Page whose comments are read' }),
  instagramAccessToken: secret('INSTAGRAM_ACCESS_TOKEN', 'Access token for your professional Instagram accounts'),
  instagramApiUrl: address(
    'INSTAGRAM_API_URL',
    'https://graph.facebook.com/v24.0',
    'Graph API address and version; on graph.instagram.com for a token from Instagram Login',
  ),
  instagramAccount: listSetting(graphId, {
    placeholder: 'id',
    description: 'A professional Instagram account whose comments are read',
  }),
  instagramHashtag: listSetting(hashtag, {
    placeholder: 'tag',
    description: 'An Instagram hashtag whose recent captions are read, on behalf of the first account',
  }),
};

export const networkSettings = {
  ...sharedSettings,
  ...xSettings,
  ...blueskySettings,
  ...mastodonSettings,
  ...youtubeSettings,
  ...metaSettings,
};

export type NetworkSettings = Settings<typeof networkSettings>;

/** Both names of a setting, for a message: `X_API_URL (--x-api-url)`. */
export function nameOf(key: keyof NetworkSettings): string {
  return `${variableName(key, networkSettings[key])} (${flagName(key)})`;
}

/** The value of a setting that a network cannot do without. */
export function required<Key extends keyof NetworkSettings>(
  settings: NetworkSettings,
  key: Key,
): NonNullable<NetworkSettings[Key]> {
  const value = settings[key];
  if (value !== undefined && !(Array.isArray(value) && value.length === 0)) return value;
  const { secret: isSecret, description } = networkSettings[key];
  throw new MoodwireError(isSecret ? 'unauthorized' : 'usage', `${nameOf(key)} is not set. ${description}.`);
}
