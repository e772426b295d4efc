import { SENTIMENTS } from '../../../shared/post.ts';
import { targetOf } from '../examples.ts';
import { addRow, type Problem } from './problem.ts';

/** About one sighting of a word in each class, at a cost of 1. */
const SMOOTHING = 0.2;

/** For each column and class, the sum of the column over the examples of that class. */
export function sumByClass({ rows, examples, columnCount }: Problem): Float32Array {
  const sums = new Float32Array(3 * columnCount);
  examples.forEach((example, row) => {
    const target = targetOf(example);
    addRow(
      rows[row],
      Float64Array.from(SENTIMENTS, (label) => target[label] * (example.weight ?? 1)),
      sums,
    );
  });
  return sums;
}

/** Multinomial naive Bayes. The bias column is in every row, and so stands in for the prior. */
export function learnNaiveBayes(problem: Problem): Float32Array {
  const smoothing = SMOOTHING / problem.cost;
  const sums = sumByClass(problem);
  const totals = [0, 0, 0];
  sums.forEach((sum, place) => {
    const first = place - (place % 3);
    if (sums[first] + sums[first + 1] + sums[first + 2] > 0) totals[place % 3] += sum + smoothing;
  });
  return sums.map((sum, place) => {
    const label = place % 3;
    return problem.classes.includes(SENTIMENTS[label]) ? Math.log((sum + smoothing) / totals[label]) : 0;
  });
}
