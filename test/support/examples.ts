import type { Example } from '../../services/trainer/examples.ts';
import { SENTIMENTS } from '../../shared/post.ts';

const SUBJECTS = ['the bus', 'my phone', 'this soup', 'our hotel', 'that film', 'the update', 'her talk', 'his garden'];
const VERDICTS = {
  negative: ['is awful', 'was dreadful', 'is not good', 'looks grim', 'was a letdown'],
  neutral: ['is on monday', 'was moved', 'is in town', 'has a number', 'was listed'],
  positive: ['is lovely', 'was superb', 'is good', 'looks splendid', 'was a delight'],
};

/** 120 invented posts, 40 of each class, that any working learner can tell apart. */
export const EXAMPLES: Example[] = SUBJECTS.flatMap((subject) =>
  SENTIMENTS.flatMap((label) => VERDICTS[label].map((verdict) => ({ text: `${subject} ${verdict}`, label }))),
);
