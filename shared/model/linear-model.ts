import type { Sentiment } from '../post.ts';
import { loadText, loadUtf8, MAX_TEXT_LENGTH } from '../text/units.ts';
import { FeatureExtractor } from './features.ts';
import type { Contribution, Model, Prediction } from './model.ts';
import { type LogOdds, type ModelData, negativeOf, positiveOf } from './weights.ts';

const CACHE_BITS = 17;
/** A cached word is its hash, its check, and the two sums of its weights. */
const CACHE_WIDTH = 4;

// By token, for the text in hand.
const negatives = new Int32Array(MAX_TEXT_LENGTH);
const positives = new Int32Array(MAX_TEXT_LENGTH);
const mismatches = new Int32Array(MAX_TEXT_LENGTH);
const phrases = new Int32Array(MAX_TEXT_LENGTH);

function placeInCache(hash: number): number {
  return (Math.imul(hash, 0x9e3779b1) >>> (32 - CACHE_BITS)) * CACHE_WIDTH;
}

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
    return texts.map((text) => this.predictLoaded(loadText(text)));
  }

  /** For valid UTF-8 of at most `MAX_TEXT_LENGTH` bytes, which is quicker read as it is than made a string. */
  predictUtf8(bytes: Uint8Array, start: number, end: number): Prediction {
    return this.predictLoaded(loadUtf8(bytes, start, end));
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

  private predictLoaded(length: number): Prediction {
    this.addUp(0, this.extractor.readLoaded(length));
    return this.toPrediction(this.sums[0] + this.data.bias[0], this.sums[1] + this.data.bias[1]);
  }

  /** Each look-up is a wait for memory, so those of one sort are made together. */
  private addUp(firstToken: number, endToken: number): void {
    const { extractor } = this;
    const { values } = extractor;
    this.weighSpellings(firstToken, endToken);
    for (let length = 2; length <= extractor.settings.wordNgrams; length++) {
      const first = Math.max(firstToken, length - 1);
      extractor.phraseKeys(first, endToken, length, phrases);
      this.data.weights.getAll(phrases, Math.max(0, endToken - first));
      for (let token = first; token < endToken; token++) {
        negatives[token] += negativeOf(phrases[token - first]);
        positives[token] += positiveOf(phrases[token - first]);
      }
    }
    let negative = 0;
    let positive = 0;
    for (let token = firstToken; token < endToken; token++) {
      negative += negatives[token] * values[token];
      positive += positives[token] * values[token];
    }
    this.sums[0] = negative * this.data.step;
    this.sums[1] = positive * this.data.step;
  }

  private weighSpellings(firstToken: number, endToken: number): void {
    const { cache } = this;
    const { forms } = this.extractor;
    const { hashes, checks } = this.extractor.tokens;
    for (let token = firstToken; token < endToken; token++) {
      const hash = hashes[token] ^ forms[token];
      const place = placeInCache(hash);
      mismatches[token] = (cache[place] ^ hash) | (cache[place + 1] ^ (checks[token] << 4) ^ forms[token]);
      negatives[token] = cache[place + 2];
      positives[token] = cache[place + 3];
    }
    for (let token = firstToken; token < endToken; token++) if (mismatches[token] !== 0) this.cacheSpelling(token);
  }

  private cacheSpelling(token: number): void {
    const { cache } = this;
    const { keys, forms, tokens } = this.extractor;
    const count = this.extractor.spell(token);
    this.data.weights.getAll(keys, count);
    let negative = 0;
    let positive = 0;
    for (let feature = 0; feature < count; feature++) {
      negative += negativeOf(keys[feature]);
      positive += positiveOf(keys[feature]);
    }
    const hash = tokens.hashes[token] ^ forms[token];
    const place = placeInCache(hash);
    cache[place] = hash;
    cache[place + 1] = (tokens.checks[token] << 4) ^ forms[token];
    cache[place + 2] = negative;
    cache[place + 3] = positive;
    negatives[token] = negative;
    positives[token] = positive;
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
