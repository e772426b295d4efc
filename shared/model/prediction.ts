import { SENTIMENTS } from '../post.ts';
import type { Prediction } from './model.ts';

export function predictionFrom(probabilities: Prediction['probabilities'], model: string): Prediction {
  const sentiment = SENTIMENTS.reduce((best, each) => (probabilities[each] > probabilities[best] ? each : best));
  const polarity = probabilities.positive - probabilities.negative;
  return { sentiment, confidence: probabilities[sentiment], polarity, model, probabilities };
}
