import { FeatureExtractor } from '../../../shared/model/features.ts';
import { type LogOdds, type ModelData, packWeights } from '../../../shared/model/weights.ts';
import type { Sentiment } from '../../../shared/post.ts';
import type { TrainingOptions } from '../train-model.ts';

const GAIN = 5;
/** One mild word in a post of ordinary length just outweighs this. */
const NEUTRAL_MARGIN = 0.25;

/** Learns nothing: adds up the lexicons' values, and turns those of negated words around. */
export function lexiconBaseline(
  classes: Sentiment[],
  { name, lang, lexicons, ...options }: TrainingOptions,
): ModelData {
  const features = { ...options.features, wordNgrams: 1, charNgrams: [0, 0] as [number, number] };
  const extractor = new FeatureExtractor(features);
  const entries = new Map<number, LogOdds>();
  for (const [word, [negative, positive]] of lexicons.flatMap(({ words }) => [...words])) {
    if (extractor.read(word) !== 1) continue;
    const weight = GAIN * (positive - negative);
    entries.set(extractor.wordKey(0, false), [-weight, weight]);
    entries.set(extractor.wordKey(0, true), [weight, -weight]);
  }
  return { name, lang, classes, features, bias: [-NEUTRAL_MARGIN, -NEUTRAL_MARGIN], ...packWeights(entries) };
}
