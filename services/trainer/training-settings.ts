import { decimal, integer, oneOf } from '../../shared/config/parsers.ts';
import { type Settings, setting, toggle } from '../../shared/config/setting.ts';
import { MAX_HASH_BITS, MAX_NGRAM } from '../../shared/model/features.ts';

export const LEARNERS = [
  'logistic',
  'svm',
  'naive-bayes',
  'knn',
  'tree',
  'forest',
  'dense-logistic',
  'lexicon',
] as const;

function lengthRange(typed: string): [number, number] {
  if (typed === 'none' || typed === '0') return [0, 0];
  const [shortest, longest = shortest] = typed.split('-').map(Number);
  if (/^\d(-\d)?$/.test(typed) && shortest >= 1 && shortest <= longest && longest <= MAX_NGRAM)
    return [shortest, longest];
  throw new Error(`expected lengths from 1 to ${MAX_NGRAM}, such as 3-5, or none`);
}

/** What a grid search may vary. */
export const tunableSettings = {
  learner: setting(oneOf(LEARNERS), {
    default: 'logistic',
    description: 'The learning algorithm; knn, tree and forest can be measured but not saved',
  }),
  weighting: setting(oneOf(['tfidf', 'counts', 'hashing']), {
    default: 'tfidf',
    description: 'Counts scaled by rarity, plain counts, or plain counts in a fixed number of buckets',
  }),
  hashBits: setting(integer(8, MAX_HASH_BITS), {
    default: '16',
    description: 'With --weighting hashing, each kind of feature has 2 to this power of buckets',
  }),
  wordNgrams: setting(integer(1, MAX_NGRAM), {
    default: '2',
    description: 'The longest run of words that is a feature',
  }),
  charNgrams: setting(lengthRange, {
    default: '3-5',
    placeholder: 'range',
    description: 'Lengths of the runs of letters that are features, or none',
  }),
  stopWords: toggle({ description: "Ignore the language's stop words, except those that negate or contrast" }),
  stem: toggle({ description: 'Reduce words to their stems' }),
  minCount: setting(integer(1), { default: '1', description: 'Leave out features that fewer posts than this have' }),
  maxFeatures: setting(integer(1), {
    default: '300000',
    description: 'Save only this many of the most useful features',
  }),
  cost: setting(decimal(0.0001, 10_000), {
    default: '1',
    description: 'The inverse of regularisation: the higher, the closer the fit to the training posts',
  }),
  epochs: setting(integer(1, 1000), { default: '8', description: 'Passes over the training posts' }),
  keepClassShares: toggle({ description: 'Let a commoner class count for more, in place of weighing all alike' }),
};

export type Tuning = Settings<typeof tunableSettings>;
