import { NETWORKS } from '../../../shared/post.ts';
import {
  arrayOf,
  bySentiment,
  COUNT,
  described,
  FLAG,
  limitParameter,
  NUMBER,
  objectOf,
  orNull,
  SCORED_POST,
  SENTIMENT,
  TEXT,
  TIME,
} from '../../../shared/service/schemas.ts';
import { selectionSchema } from '../../../shared/service/selection-schema.ts';

const tags = ['Labelling'];

/** Fastify drops unknown properties silently, which would hide a mistyped name. */
function only(required: Record<string, object>, optional: Record<string, object> = {}) {
  return { ...objectOf(required, optional), propertyNames: { enum: Object.keys({ ...required, ...optional }) } };
}

const LANG = described('ISO 639-1', TEXT);
const POST_KEY = only({ network: { ...TEXT, enum: NETWORKS }, id: described("The network's own id", TEXT) });
const LABEL_COUNTS = objectOf(bySentiment(COUNT));
const QUALITY = objectOf({ accuracy: NUMBER, macroF1: NUMBER });
const DONE = { 204: described('Done', { type: 'null' }) };

const ADAPTATION = objectOf({
  model: described('The id of the adapted model', TEXT),
  base: described('The id of the model that it was adapted from', TEXT),
  lang: LANG,
  adaptedAt: TIME,
  active: FLAG,
  labels: described('The labels that it learnt from', LABEL_COUNTS),
  before: described('The base, on those labels', QUALITY),
  after: described('The adapted model, on each label while it was held out', QUALITY),
  fixed: described('Held-out labels that only the adapted model got right', COUNT),
  broken: described('Those that only the base got right', COUNT),
});

export const GET_LABEL_SCHEMA = {
  operationId: 'getLabel',
  summary: "A post's label",
  tags,
  querystring: POST_KEY,
  response: { 200: described('Null where it has none', objectOf({ label: orNull(SENTIMENT) })) },
};

export const PUT_LABEL_SCHEMA = {
  operationId: 'putLabel',
  summary: 'Label a stored post, replacing any earlier label',
  tags,
  querystring: POST_KEY,
  body: only({ label: SENTIMENT }),
  response: DONE,
};

export const DELETE_LABEL_SCHEMA = {
  operationId: 'deleteLabel',
  summary: "Remove a post's label",
  tags,
  querystring: POST_KEY,
  response: DONE,
};

export const QUEUE_SCHEMA = {
  operationId: 'listPostsToLabel',
  summary: 'The selected posts whose text has no label, least certain first',
  tags,
  querystring: selectionSchema({
    limit: limitParameter(50, 500),
    after: described('The `next` of the page before, asked for with the same selection', TEXT),
  }),
  response: {
    200: described(
      'One page, which may be short even if it is not the last',
      objectOf({ posts: arrayOf(SCORED_POST), next: described('Null on the last page', orNull(TEXT)) }),
    ),
  },
};

export const SUMMARY_SCHEMA = {
  operationId: 'countLabels',
  summary: 'Count the labels of each language',
  tags,
  response: {
    200: described(
      'The counts include labels whose posts have since gone',
      objectOf({ byLang: { type: 'object', additionalProperties: LABEL_COUNTS } }),
    ),
  },
};

export const EXPORT_SCHEMA = {
  operationId: 'exportLabels',
  summary: 'Download the labels with their posts, as a data set',
  tags,
  querystring: only({}, { lang: LANG }),
  response: {
    200: {
      description: 'JSON Lines, without the posts that were deleted, purged or edited',
      content: { 'application/x-ndjson': { schema: TEXT } },
    },
  },
};

export const LIST_ADAPTATIONS_SCHEMA = {
  operationId: 'listAdaptations',
  summary: 'The adapted models, newest first',
  tags,
  response: { 200: described('Every language together', objectOf({ adaptations: arrayOf(ADAPTATION) })) },
};

export const ADAPT_SCHEMA = {
  operationId: 'adaptModel',
  summary: "Adapt a language's model to its labels, without activating it",
  tags,
  body: only({ lang: LANG }),
  response: { 200: described('The adapted model, once it is stored', ADAPTATION) },
};

export const ACTIVATE_SCHEMA = {
  operationId: 'activateModel',
  summary: 'Make running scorers switch to an adapted model',
  tags,
  body: only({ model: described('The id of an adapted model', TEXT) }),
  response: DONE,
};

export const DEACTIVATE_SCHEMA = {
  operationId: 'deactivateModel',
  summary: 'Make running scorers switch back from the adapted model of a language',
  tags,
  querystring: only({ lang: LANG }),
  response: DONE,
};
