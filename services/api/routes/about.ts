import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import swagger, { type SwaggerOptions } from '@fastify/swagger';
import type { FastifyInstance, FastifySchema } from 'fastify';
import type { ModelSet } from '../../../shared/model/model.ts';
import { packagePath } from '../../../shared/package-path.ts';
import { arrayOf, COUNT, described, FLAG, objectOf, TEXT, TIME } from '../../../shared/service/schemas.ts';
import { LIMITS } from '../limits.ts';
import type { Info } from '../responses.ts';

const { version }: { version: string } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8'));

const FAILURE = described(
  'A failure. `code` is stable, and `message` names the cause',
  objectOf({ error: objectOf({ code: TEXT, message: TEXT }) }),
);

const INFO_SCHEMA = {
  operationId: 'getInfo',
  summary: 'The version, languages and limits of this server',
  tags: ['Operation'],
  response: {
    200: described(
      'This server',
      objectOf({
        version: TEXT,
        demo: described('True when the posts are the invented ones of the demo source', FLAG),
        languages: described('Those that a model serves', arrayOf(TEXT)),
        now: described("The server's clock", TIME),
        limits: { type: 'object', additionalProperties: COUNT },
      }),
    ),
  },
};

const OPENAPI_SCHEMA = {
  operationId: 'getOpenApi',
  summary: 'This document',
  tags: ['Operation'],
  response: { 200: described('OpenAPI 3.1', { type: 'object', additionalProperties: true }) },
};

/** Describes every route that is added after it, from the schema that validates the route. */
export async function registerOpenApi(app: FastifyInstance): Promise<void> {
  // Called directly, since `register` would queue it behind the probes and session routes, which it must see added.
  await promisify<FastifyInstance, SwaggerOptions, void>(swagger)(app, {
    openapi: {
      openapi: '3.1.0',
      info: { title: 'Moodwire', version, description: 'Live sentiment of posts on social networks.' },
      components: {
        securitySchemes: {
          token: { type: 'http', scheme: 'bearer', description: 'Needed when MOODWIRE_TOKEN is set' },
        },
      },
      security: [{ token: [] }, {}],
    },
    transform: ({ url, schema }) => ({ url, schema: withFailure(schema) }),
  });
  app.get('/api/v1/openapi.json', { schema: OPENAPI_SCHEMA }, async () => app.swagger());
}

function withFailure(schema: FastifySchema = {}): FastifySchema {
  const response = schema.response ?? { 200: { description: 'Done' } };
  return { ...schema, response: { default: FAILURE, ...response } };
}

export function registerInfoRoute(app: FastifyInstance, models: ModelSet, demo: boolean): void {
  app.get('/api/v1/info', { schema: INFO_SCHEMA }, async (): Promise<Info> => {
    return { version, demo, languages: models.languages, now: new Date().toISOString(), limits: LIMITS };
  });
}
