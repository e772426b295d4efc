import { Readable } from 'node:stream';
import type { FastifyInstance } from 'fastify';
import { formatPosts } from '../../../shared/formats/write.ts';
import {
  arrayOf,
  described,
  limitParameter,
  objectOf,
  orNull,
  SCORED_POST,
  TEXT,
} from '../../../shared/service/schemas.ts';
import { readSelection, type SelectionParameters, selectionSchema } from '../../../shared/service/selection-schema.ts';
import type { PageRequest, SearchStore } from '../../../shared/store/store.ts';
import { LIMITS } from '../limits.ts';

const MEDIA_TYPES = { jsonl: 'application/x-ndjson', csv: 'text/csv' } as const;

const POSTS_SCHEMA = {
  operationId: 'listPosts',
  summary: 'List the selected posts, a page at a time',
  tags: ['Queries'],
  querystring: selectionSchema({
    order: {
      type: 'string',
      enum: ['newest', 'oldest', 'interactions', 'uncertain'],
      default: 'newest',
      description: '`interactions` puts the most first, and `uncertain` the lowest confidence',
    },
    limit: limitParameter(50, LIMITS.pageSize),
    after: described('The `next` of the page before, asked for with the same selection and order', TEXT),
  }),
  response: {
    200: described(
      'One page',
      objectOf({ posts: arrayOf(SCORED_POST), next: described('Null on the last page', orNull(TEXT)) }),
    ),
  },
};

const EXPORT_SCHEMA = {
  operationId: 'exportPosts',
  summary: 'Stream every selected post, in no promised order',
  tags: ['Queries'],
  querystring: selectionSchema({
    format: { type: 'string', enum: Object.keys(MEDIA_TYPES), default: 'jsonl', description: 'JSON Lines or CSV' },
    bom: { type: 'boolean', default: false, description: 'Begin a CSV file with the byte order mark that Excel needs' },
  }),
  response: {
    200: {
      description: 'A download. If the store fails part-way, the connection is cut before the body ends',
      content: Object.fromEntries(Object.values(MEDIA_TYPES).map((type) => [type, { schema: TEXT }])),
    },
  },
};

interface ExportParameters extends SelectionParameters {
  format: keyof typeof MEDIA_TYPES;
  bom: boolean;
}

export function registerPostRoutes(app: FastifyInstance, search: SearchStore): void {
  app.get<{ Querystring: SelectionParameters & PageRequest }>('/api/v1/posts', { schema: POSTS_SCHEMA }, ({ query }) =>
    search.posts(readSelection(query), { order: query.order, limit: query.limit, after: query.after || undefined }),
  );

  app.get<{ Querystring: ExportParameters }>(
    '/api/v1/export',
    // Fastify would answer HEAD by reading the whole export and throwing it away.
    { schema: EXPORT_SCHEMA, exposeHeadRoute: false },
    async ({ query }, reply) => {
      const scan = search.scan(readSelection(query))[Symbol.asyncIterator]();
      // Reading before any header is sent lets a store that is down answer with an error, not an empty file.
      const first = await scan.next();
      const lines = formatPosts(resume(first, scan), query.format, { byteOrderMark: query.bom });
      const body = Readable.from(lines, { objectMode: false });
      body.once('close', () =>
        scan.return?.().catch((error) => reply.log.warn({ err: error }, 'An export did not close')),
      );
      return reply
        .type(`${MEDIA_TYPES[query.format]}; charset=utf-8`)
        .header('content-disposition', `attachment; filename="moodwire-posts.${query.format}"`)
        .send(body);
    },
  );
}

async function* resume<Item>(first: IteratorResult<Item>, rest: AsyncIterator<Item>): AsyncIterable<Item> {
  for (let step = first; !step.done; step = await rest.next()) yield step.value;
}
