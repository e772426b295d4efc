/** Invented posts in each network's own shape. */

const AT = '2026-03-14T09:30:00.000Z';
const TWITTER_AT = 'Sat Mar 14 09:30:00 +0000 2026';
const GRAPH_AT = '2026-03-14T09:30:00+0000';

export const mastodonStatus = {
  id: '116200000000000001',
  created_at: AT,
  language: 'en',
  url: 'https://social.example/@wren/116200000000000001',
  account: { acct: 'wren@social.example' },
  spoiler_text: '',
  content: '<p>Tea &amp; cake</p><p>at <a href="https://social.example/tags/fernfest">#<span>FernFest</span></a></p>',
  favourites_count: 2,
  reblogs_count: 1,
};

const blueskyCommit = {
  operation: 'create',
  collection: 'app.bsky.feed.post',
  rkey: '3kwren',
  record: { text: 'Tea & cake', langs: ['en-GB', 'cy'], createdAt: '1999-01-01T00:00:00Z' },
};

export const payloads = {
  twitterRetweet: {
    id_str: '9007199254740993123',
    created_at: TWITTER_AT,
    text: 'RT @fern: Tea &amp; ca…',
    lang: 'in',
    user: { screen_name: 'wren' },
    retweet_count: 4,
    favorite_count: 3,
    retweeted_status: { id_str: '5', text: 'Tea &amp; ca…', extended_tweet: { full_text: 'Tea &amp; cake #FernFest' } },
  },
  twitterDelete: { delete: { status: { id_str: '9007199254740993123' }, timestamp_ms: String(Date.parse(AT)) } },
  xPage: {
    data: [
      {
        id: '21',
        text: 'RT @fern: Tea…',
        author_id: '7',
        created_at: AT,
        referenced_tweets: [{ type: 'retweeted', id: '20' }],
      },
      {
        id: '22',
        text: 'Long…',
        note_tweet: { text: 'Long and whole' },
        created_at: AT,
        public_metrics: { like_count: 2, quote_count: 1 },
      },
    ],
    includes: { tweets: [{ id: '20', text: 'Tea &amp; cake' }], users: [{ id: '7', username: 'wren' }] },
    meta: { result_count: 2 },
  },
  xEdit: {
    data: {
      id: '1576994789110992999',
      text: 'Tea, mended',
      created_at: AT,
      edit_history_post_ids: ['1576994746135764999', '1576994789110992999'],
    },
    matching_rules: [{ id: '1' }],
  },
  xWebClient: {
    data: {
      rest_id: '31',
      legacy: { full_text: 'Long…', created_at: TWITTER_AT, lang: 'en' },
      note_tweet: { note_tweet_results: { result: { text: 'Long and whole' } } },
      core: { user_results: { result: { legacy: { screen_name: 'wren' } } } },
    },
  },
  snscrape: {
    url: 'https://twitter.com/wren/status/41',
    date: AT,
    rawContent: 'Tea',
    renderedContent: 'Tea',
    user: { username: 'wren' },
  },
  jetstreamV1: { did: 'did:plc:wren', time_us: Date.parse(AT) * 1000, kind: 'commit', commit: blueskyCommit },
  jetstreamV2: {
    $type: 'message',
    payload: {
      $type: 'network.bsky.jetstream.subscribeEvents#commit',
      seq: 9,
      did: 'did:plc:wren',
      time: AT,
      ...blueskyCommit,
    },
  },
  blueskyView: {
    uri: 'at://did:plc:wren/app.bsky.feed.post/3kwren',
    author: { handle: 'wren.example' },
    record: { text: 'Tea', createdAt: '2090-01-01T00:00:00Z' },
    indexedAt: AT,
    likeCount: 5,
  },
  mastodonFrame: { stream: ['public'], event: 'update', payload: JSON.stringify(mastodonStatus) },
  youtubeThread: {
    kind: 'youtube#commentThread',
    snippet: {
      videoId: 'vid',
      totalReplyCount: 1,
      topLevelComment: {
        id: 'Ug1',
        snippet: { textDisplay: 'Tea<br>isn&#39;t bad', publishedAt: AT, updatedAt: AT, likeCount: 2 },
      },
    },
    replies: {
      comments: [
        { id: 'Ug1.a', snippet: { textOriginal: 'I <3 it', publishedAt: AT, updatedAt: '2026-03-15T00:00:00Z' } },
      ],
    },
  },
  youtubeDownloader: {
    cid: 'Ug2',
    text: 'Tea',
    time: 'hace 2 días',
    time_parsed: Date.parse(AT) / 1000,
    votes: '1.2K',
  },
  facebookPage: {
    data: [
      {
        id: '1_2',
        message: 'Tea',
        created_time: GRAPH_AT,
        comments: { data: [], paging: { next: 'https://graph.example/?access_token=SECRET' } },
      },
    ],
  },
  instagramPage: {
    data: [
      {
        id: '179',
        text: 'Tea',
        timestamp: GRAPH_AT,
        replies: { data: [{ id: '180', text: 'Cake', timestamp: GRAPH_AT }] },
      },
    ],
  },
  facebookDownload: {
    comments_v2: [
      {
        timestamp: Date.parse(AT) / 1000,
        data: [{ comment: { comment: 'Qu\u00c3\u00a9 caf\u00c3\u00a9', author: 'Wren' } }],
      },
    ],
  },
  row: { id: 'a1', text: 'Tea', created_at: AT, lang: 'en', author: 'wren', likes: 1, url: 'https://example.org/a1' },
};
