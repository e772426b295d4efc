import { MoodwireError } from '../../shared/errors.ts';
import { SENTIMENTS, type Sentiment } from '../../shared/post.ts';

export type ByClass = Record<Sentiment, number>;

export interface Example {
  text: string;
  label: Sentiment;
  /** A soft label, such as a larger model gives. `label` is then its likeliest class. */
  probabilities?: ByClass;
  /** How much it counts in training; 1 unless given. */
  weight?: number;
  /** Where its file says so. */
  lang?: string;
}

export function likeliest(probabilities: ByClass): Sentiment {
  return SENTIMENTS.reduce<Sentiment>(
    (best, label) => (probabilities[label] > probabilities[best] ? label : best),
    'neutral',
  );
}

export function targetOf({ label, probabilities }: Example): ByClass {
  return probabilities ?? { negative: 0, neutral: 0, positive: 0, [label]: 1 };
}

export function countByClass(examples: readonly Example[]): ByClass {
  const counts = { negative: 0, neutral: 0, positive: 0 };
  for (const { label } of examples) counts[label]++;
  return counts;
}

export function classesOf(examples: readonly Example[]): Sentiment[] {
  const counts = countByClass(examples);
  return SENTIMENTS.filter((label) => counts[label] > 0);
}

/** The classes to learn, or an error that says why nothing can be learnt. */
export function requireClasses(examples: readonly Example[]): Sentiment[] {
  const classes = classesOf(examples);
  if (classes.length === 0) throw new MoodwireError('bad_input', 'The data set is empty: it has no labelled posts.');
  if (classes.length === 1) {
    throw new MoodwireError(
      'bad_input',
      `The data set has only one class: every post is ${classes[0]}. Training needs at least two classes.`,
    );
  }
  return classes;
}

/** Gives every class the same total weight, and keeps the sum. Soft labels stay as their model meant them. */
export function weighClassesEqually(examples: readonly Example[]): Example[] {
  const hard = examples.filter(({ probabilities }) => !probabilities);
  const totals = { negative: 0, neutral: 0, positive: 0 };
  for (const { label, weight = 1 } of hard) totals[label] += weight;
  const share = (totals.negative + totals.neutral + totals.positive) / classesOf(hard).length;
  return examples.map((example) =>
    example.probabilities ? example : { ...example, weight: ((example.weight ?? 1) * share) / totals[example.label] },
  );
}
