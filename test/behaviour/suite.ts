import type { Model } from '../../shared/model/model.ts';
import { SENTIMENTS, type Sentiment } from '../../shared/post.ts';

type Expected = Sentiment | `not ${Sentiment}`;

/** Sentences by the label they should get. Several are parted by `|` or a line break. */
type Cases = Partial<Record<Expected, string>>;

/** Invented posts. No model is trained on them, and no rule is written for one. */
export interface Suite {
  groups: Record<string, Cases>;
  /** Posts with a `{}` in them, and the groups of things whose choice should not change the label. */
  frames: string;
  fillers: Record<string, string[]>;
}

export interface GroupResult {
  group: string;
  total: number;
  failures: string[];
}

export const EMOJI_ALONE: Cases = {
  positive: '😍|❤️|🥰🥰|👍|🎉🎉🎉|😊|👏👏|💖|🤩|🥳|😁|🙌🏽|🫶|:)|:D|<3',
  negative: '😡|😢|💔|👎|🤮|😞|🤬🤬|😠|😭😭|😒|🙄|🤢|😩|👎🏿|:(|:-(((',
  neutral: '📅|🚗|📍|➡️|🕒|📎',
};

export const HANDLES = ['@ana', '@love_and_joy', '@hate_everything', '@news.bsky.social', '@kim@mastodon.example'];
export const LINKS = ['https://example.com/a', 'https://example.org/worst-disaster', 'example.com/best-day-ever'];

function sentences(written = ''): string[] {
  return written.split(/\s*[|\n]\s*/).filter(Boolean);
}

export async function runSuite(model: Model, { groups, frames, fillers }: Suite): Promise<GroupResult[]> {
  const labelsOf = async (texts: string[]) => (await model.predict(texts)).map(({ sentiment }) => sentiment);
  const results: GroupResult[] = [];
  for (const [group, cases] of Object.entries(groups)) {
    const result: GroupResult = { group, total: 0, failures: [] };
    for (const [expected, written] of Object.entries(cases)) {
      const allowed = SENTIMENTS.filter((label) => expected.endsWith(label) !== expected.startsWith('not '));
      const texts = sentences(written);
      const labels = await labelsOf(texts);
      result.total += texts.length;
      result.failures.push(...texts.filter((_, index) => !allowed.includes(labels[index])));
    }
    results.push(result);
  }
  for (const [kind, choices] of Object.entries(fillers)) {
    const failures: string[] = [];
    for (const frame of sentences(frames)) {
      const labels = await labelsOf(choices.map((choice) => frame.replace('{}', choice)));
      if (new Set(labels).size > 1) failures.push(frame);
    }
    results.push({ group: `same for any ${kind}`, total: sentences(frames).length, failures });
  }
  return results;
}
