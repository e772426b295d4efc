import { MoodwireError } from '../../errors.ts';
import { SENTIMENTS, type Sentiment } from '../../post.ts';
import type { Prediction } from '../model.ts';
import { predictionFrom } from '../prediction.ts';

const LABEL_PATTERNS: Record<Sentiment, RegExp> = {
  negative: /^(?:(?:very[ _-])?neg(?:ativ[eoa]?)?|[12][ _-]stars?)$/i,
  neutral: /^(?:neu(?:tral|tr[oe])?|3[ _-]stars?)$/i,
  positive: /^(?:(?:very[ _-])?pos(?:itiv[eoa]?)?|[45][ _-]stars?)$/i,
};

/** The sentiment of each output, from a config's `id2label`. A wrong guess would swap classes unseen, so none is made. */
export function sentimentsOfOutputs(id2label: Record<string, string> | undefined, modelName: string): Sentiment[] {
  // Integer keys are listed in rising order, whatever their order in the file.
  const labels = Object.values(id2label ?? {});
  const sentiments = labels.flatMap((label) => SENTIMENTS.filter((each) => LABEL_PATTERNS[each].test(label.trim())));
  if (labels.length >= 2 && sentiments.length === labels.length) return sentiments;
  throw new MoodwireError(
    'bad_model',
    `The config.json of ${modelName} does not say which output is which sentiment ` +
      `(its labels: ${labels.join(', ') || 'none'}). If it is a sentiment classifier, name its outputs in order, ` +
      'as in MOODWIRE_ONNX_LABELS=negative,neutral,positive',
  );
}

/** Outputs of the same sentiment, such as four and five stars, are added up. */
export function predictionFromLogits(logits: number[], outputs: readonly Sentiment[], model: string): Prediction {
  const highest = Math.max(...logits);
  const odds = logits.map((logit) => Math.exp(logit - highest));
  const total = odds.reduce((sum, each) => sum + each);
  const probabilities = { negative: 0, neutral: 0, positive: 0 };
  outputs.forEach((sentiment, output) => {
    probabilities[sentiment] += odds[output] / total;
  });
  return predictionFrom(probabilities, model);
}
