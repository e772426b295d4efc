import type { Sentiment } from '../../post.ts';
import type { Group } from '../store.ts';

export function emptyGroup(value: string): Group {
  return { value, count: 0, negative: 0, neutral: 0, positive: 0, interactions: 0 };
}

export function addPosts(group: Group, sentiment: Sentiment, count: number, interactions: number): void {
  group.count += count;
  group[sentiment] += count;
  group.interactions += interactions;
}

export function largest(groups: Iterable<Group>, order: 'count' | 'interactions', limit: number): Group[] {
  return [...groups]
    .sort((one, other) => other[order] - one[order] || (one.value < other.value ? -1 : 1))
    .slice(0, limit);
}

/** What a group counted in a sample stands for in the whole. */
export function scaledUp(group: Group, sampledShare: number): Group {
  const [negative, neutral, positive, interactions] = [
    group.negative,
    group.neutral,
    group.positive,
    group.interactions,
  ].map((counted) => Math.round(counted / sampledShare));
  return { value: group.value, count: negative + neutral + positive, negative, neutral, positive, interactions };
}
