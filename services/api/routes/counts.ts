import type { FastifyInstance } from 'fastify';
import {
  arrayOf,
  bySentiment,
  COUNT,
  described,
  ESTIMATED,
  GROUP,
  limitParameter,
  objectOf,
  orNull,
  TIME,
} from '../../../shared/service/schemas.ts';
import { readSelection, type SelectionParameters, selectionSchema } from '../../../shared/service/selection-schema.ts';
import type { GroupField, SearchStore } from '../../../shared/store/store.ts';
import { LIMITS } from '../limits.ts';
import type { TermKind, Terms } from '../responses.ts';

const COUNT_BY_NAME = { type: 'object', additionalProperties: COUNT };

const SUMMARY_SCHEMA = {
  operationId: 'getSummary',
  summary: 'Count the selected posts',
  tags: ['Queries'],
  querystring: selectionSchema(),
  response: {
    200: described(
      'Totals, and when the oldest and newest post were created',
      objectOf({
        total: COUNT,
        bySentiment: objectOf(bySentiment(COUNT)),
        byLang: COUNT_BY_NAME,
        byNetwork: COUNT_BY_NAME,
        first: orNull(TIME),
        last: orNull(TIME),
      }),
    ),
  },
};

const TERMS_SCHEMA = {
  operationId: 'getTerms',
  summary: 'The words, hashtags or phrases found in the most posts',
  tags: ['Queries'],
  querystring: selectionSchema({
    kind: {
      type: 'string',
      enum: ['term', 'hashtag', 'phrase'],
      default: 'term',
      description: 'A term is a word that is no stop word; a phrase is two of them in a row',
    },
    limit: limitParameter(50, LIMITS.groups),
  }),
  response: { 200: described('Most frequent first', objectOf({ terms: arrayOf(GROUP), estimated: ESTIMATED })) },
};

const GROUPS_SCHEMA = {
  operationId: 'getGroups',
  summary: 'Split the selected posts by language, network, watch or author',
  tags: ['Queries'],
  querystring: {
    ...selectionSchema({
      by: { type: 'string', enum: ['lang', 'network', 'watch', 'author'], description: 'What the groups share' },
      order: { type: 'string', enum: ['count', 'interactions'], default: 'count', description: 'What ranks them' },
      limit: limitParameter(50, LIMITS.groups),
    }),
    required: ['by'],
  },
  response: { 200: described('Largest first', objectOf({ groups: arrayOf(GROUP), estimated: ESTIMATED })) },
};

interface TermParameters extends SelectionParameters {
  kind: TermKind;
  limit: number;
}

interface GroupParameters extends SelectionParameters {
  by: GroupField;
  order: 'count' | 'interactions';
  limit: number;
}

export function registerCountRoutes(app: FastifyInstance, search: SearchStore): void {
  app.get<{ Querystring: SelectionParameters }>('/api/v1/summary', { schema: SUMMARY_SCHEMA }, ({ query }) =>
    search.summary(readSelection(query)),
  );

  app.get<{ Querystring: TermParameters }>(
    '/api/v1/terms',
    { schema: TERMS_SCHEMA },
    async ({ query }): Promise<Terms> => {
      const { groups, estimated } = await search.groups(readSelection(query), query.kind, query.limit);
      return { terms: groups, estimated };
    },
  );

  app.get<{ Querystring: GroupParameters }>('/api/v1/groups', { schema: GROUPS_SCHEMA }, ({ query }) =>
    search.groups(readSelection(query), query.by, query.limit, query.order),
  );
}
