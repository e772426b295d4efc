import type { Score, Sentiment } from '../post.ts';

export interface Prediction extends Score {
  probabilities: Record<Sentiment, number>;
}

export interface Contribution {
  /** The word as it stands in the text, from `start` up to `end` in UTF-16 units. */
  word: string;
  start: number;
  end: number;
  /** How far it pushes toward positive (above zero) or negative (below). */
  weight: number;
}

export interface Model {
  /** Name and content hash. */
  readonly id: string;
  /** One prediction a text, in order. A slow model leaves the event loop free while it works. */
  predict(texts: readonly string[]): Prediction[] | Promise<Prediction[]>;
  explain?(text: string): Contribution[];
}

/** The model of each language, loaded when first asked for. */
export interface ModelSet {
  readonly languages: readonly string[];
  modelFor(lang: string): Promise<Model | undefined>;
}
