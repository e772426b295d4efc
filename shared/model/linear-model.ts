import type { Sentiment } from '../post.ts';
import { FeatureExtractor } from './features.ts';
import type { Contribution, Model, Prediction } from './model.ts';
import { type LogOdds, type ModelData, negativeOf, positiveOf } from './weights.ts';

const CACHE_BITS = 17;
/** A cached word is its hash, its check, and the two sums of its weights. */
const CACHE_WIDTH = 4;

/**
 * Adds up the weights of a text's features. A word has some twenty features of spelling, so their sum is cached, and a
 * word met before costs one look-up.
 */
export class LinearModel implements Model {
  readonly id: string;
  readonly data: ModelData;
  private readonly extractor: FeatureExtractor;
  private readonly cache = new Int32Array(CACHE_WIDTH << CACHE_BITS);
  /** The log-odds of the tokens last added up, without the bias. */
  private readonly sums = new Float64Array(2);
  /** 1 for each class that the model knows, else 0. */
  private readonly known: number[];

  constructor(id: string, data: ModelData) {
    this.id = id;
    this.data = data;
    this.extractor = new FeatureExtractor(data.features);
    this.known = (['negative', 'neutral', 'positive'] as const).map((label) => Number(data.classes.includes(label)));
  }

  predict(texts: readonly string[]): Prediction[] {
    return texts.map((text) => {
      this.addUp(0, this.extractor.read(text));
      return this.toPrediction(this.sums[0] + this.data.bias[0], this.sums[1] + this.data.bias[1]);
    });
  }

  logOdds(text: string): LogOdds {
    this.addUp(0, this.extractor.read(text));
    return [this.sums[0] + this.data.bias[0], this.sums[1] + this.data.bias[1]];
  }

  /** The weights, with the bias, add up to the log-odds of positive against negative. A phrase counts at its last word. */
  explain(text: string): Contribution[] {
    const { starts, ends } = this.extractor.tokens;
    return Array.from({ length: this.extractor.read(text) }, (_, token) => {
      this.addUp(token, token + 1);
      const [start, end] = [starts[token], ends[token]];
      return { word: text.slice(start, end), start, end, weight: this.sums[1] - this.sums[0] };
    });
  }

  private addUp(firstToken: number, endToken: number): void {
    const { extractor, cache } = this;
    const { values, forms } = extractor;
    const { hashes, checks } = extractor.tokens;
    const { weights, step } = this.data;
    const { wordNgrams } = extractor.settings;
    let negative = 0;
    let positive = 0;
    for (let token = firstToken; token < endToken; token++) {
      const hash = hashes[token] ^ forms[token];
      const check = (checks[token] << 4) | forms[token];
      const place = (Math.imul(hash, 0x9e3779b1) >>> (32 - CACHE_BITS)) * CACHE_WIDTH;
      if (cache[place] !== hash || cache[place + 1] !== check) this.cacheSpelling(token, place, hash, check);
      let tokenNegative = cache[place + 2];
      let tokenPositive = cache[place + 3];
      for (let length = 2; length <= wordNgrams && length <= token + 1; length++) {
        const packed = weights.get(extractor.phraseKey(token, length));
        tokenNegative += negativeOf(packed);
        tokenPositive += positiveOf(packed);
      }
      negative += tokenNegative * values[token];
      positive += tokenPositive * values[token];
    }
    this.sums[0] = negative * step;
    this.sums[1] = positive * step;
  }

  private cacheSpelling(token: number, place: number, hash: number, check: number): void {
    const { cache } = this;
    const { keys } = this.extractor;
    let negative = 0;
    let positive = 0;
    for (let feature = this.extractor.spell(token) - 1; feature >= 0; feature--) {
      const packed = this.data.weights.get(keys[feature]);
      negative += negativeOf(packed);
      positive += positiveOf(packed);
    }
    cache[place] = hash;
    cache[place + 1] = check;
    cache[place + 2] = negative;
    cache[place + 3] = positive;
  }

  private toPrediction(negativeOdds: number, positiveOdds: number): Prediction {
    const { known } = this;
    let negative = known[0] * boundedExp(negativeOdds);
    let positive = known[2] * boundedExp(positiveOdds);
    const total = negative + known[1] + positive;
    const neutral = known[1] / total;
    negative /= total;
    positive /= total;
    const confidence = Math.max(negative, neutral, positive);
    const sentiment: Sentiment = confidence === neutral ? 'neutral' : confidence === positive ? 'positive' : 'negative';
    const probabilities = { negative, neutral, positive };
    return { sentiment, confidence, polarity: positive - negative, model: this.id, probabilities };
  }
}

/** Neither zero nor infinite, however long and repetitive the text. */
function boundedExp(logOdds: number): number {
  return Math.exp(Math.max(-700, Math.min(700, logOdds)));
}
