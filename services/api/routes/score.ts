import type { FastifyInstance, FastifyRequest } from 'fastify';
import { languageCode } from '../../../shared/config/parsers.ts';
import { MoodwireError } from '../../../shared/errors.ts';
import type { ModelSet } from '../../../shared/model/model.ts';
import { predictByLanguage } from '../../../shared/model/predict-by-language.ts';
import { UNDETERMINED_LANGUAGE } from '../../../shared/post.ts';
import {
  arrayOf,
  bySentiment,
  COUNT,
  described,
  FLAG,
  NUMBER,
  objectOf,
  orNull,
  SENTIMENT,
  TEXT,
} from '../../../shared/service/schemas.ts';
import { readParameter } from '../../../shared/service/selection-schema.ts';
import { settleLanguages } from '../../../shared/text/language.ts';
import { LIMITS } from '../limits.ts';
import type { TextScore } from '../responses.ts';

const UNSCORED = { sentiment: null, confidence: null, polarity: null, probabilities: null, model: null };

const WORD = objectOf({
  word: TEXT,
  start: described('Offset in the text, in UTF-16 units', COUNT),
  end: COUNT,
  weight: described('Above zero it pushes toward positive, and below toward negative', NUMBER),
});

const RESULT = objectOf(
  {
    lang: TEXT,
    sentiment: described('Null where no model serves the language', orNull(SENTIMENT)),
    confidence: orNull(NUMBER),
    polarity: orNull(NUMBER),
    probabilities: orNull(objectOf(bySentiment(NUMBER))),
    model: orNull(TEXT),
  },
  { words: described('With `explain`, from a model that can say why', arrayOf(WORD)) },
);

const SCHEMA = {
  operationId: 'scoreTexts',
  summary: 'Score texts, storing nothing',
  tags: ['Scoring'],
  body: {
    ...objectOf(
      { texts: { ...arrayOf({ ...TEXT, maxLength: LIMITS.scoreTextLength }), maxItems: LIMITS.scoreTexts } },
      {
        lang: described('ISO 639-1 code of every text. Without it, the language of each is detected', TEXT),
        explain: described('Also return the words that decided each score', FLAG),
      },
    ),
    propertyNames: { enum: ['texts', 'lang', 'explain'] },
  },
  response: { 200: described('One result a text, in order', objectOf({ results: arrayOf(RESULT) })) },
};

interface ScoreRequest {
  texts: string[];
  lang?: string;
  explain?: boolean;
}

export function registerScoreRoute(app: FastifyInstance, models: ModelSet): void {
  app.post<{ Body: ScoreRequest }>(
    '/api/v1/score',
    { schema: SCHEMA, bodyLimit: LIMITS.scoreBodyBytes, preValidation: requireTexts },
    async ({ body }) => ({ results: await scoreTexts(models, body) }),
  );
}

/** Validation coerces types, and would score `null` as an empty text. */
async function requireTexts({ body }: FastifyRequest): Promise<void> {
  const texts = (body as Partial<ScoreRequest> | undefined)?.texts;
  if (!Array.isArray(texts)) {
    throw new MoodwireError(
      'usage',
      'The body must be JSON such as {"texts": ["What a day"]}, sent as application/json',
    );
  }
  const place = texts.findIndex((text) => typeof text !== 'string');
  if (place >= 0) throw new MoodwireError('usage', `texts[${place}] must be a string`);
}

async function scoreTexts(models: ModelSet, request: ScoreRequest): Promise<TextScore[]> {
  const given = request.lang ? readParameter('lang', request.lang, languageCode) : UNDETERMINED_LANGUAGE;
  const posts = request.texts.map((text) => ({ text, lang: given }));
  await settleLanguages(posts);
  const predictions = await predictByLanguage(models, posts);
  return Promise.all(
    posts.map(async ({ text, lang }, place) => ({
      lang,
      ...(predictions[place] ?? UNSCORED),
      words: request.explain ? (await models.modelFor(lang))?.explain?.(text) : undefined,
    })),
  );
}
