import { type Refusal, refusalOf, type Server } from './server.ts';

const CHARACTERS_PER_REQUEST = 4_000_000;
const TOO_LARGE = 413;

function* requestsOf(operations: readonly string[]): Generator<string[]> {
  let request: string[] = [];
  let characters = 0;
  for (const operation of operations) {
    if (characters + operation.length > CHARACTERS_PER_REQUEST && request.length > 0) {
      yield request;
      [request, characters] = [[], 0];
    }
    request.push(operation);
    characters += operation.length;
  }
  if (request.length > 0) yield request;
}

async function send(server: Server, operations: string[]): Promise<Refusal[]> {
  try {
    const { items } = await server.ask((client) =>
      client.bulk({
        index: server.names.write,
        require_alias: true,
        operations,
        filter_path: 'items.*.status,items.*.error',
      }),
    );
    if (items?.length !== operations.length) throw server.refused({ status: 200, reason: 'without every item' });
    return items.map((item) => {
      const [{ status, error }] = Object.values(item);
      return { status, type: error?.type, reason: error?.reason };
    });
  } catch (error) {
    if (refusalOf(error)?.status !== TOO_LARGE) throw error;
    if (operations.length === 1) return [{ status: TOO_LARGE, reason: 'the document is too large' }];
    const half = operations.length >> 1;
    return [...(await send(server, operations.slice(0, half))), ...(await send(server, operations.slice(half)))];
  }
}

/** Each operation is its action line and any document line. A reply of 200 says nothing, so each gets its own outcome. */
export async function bulk(server: Server, operations: readonly string[]): Promise<Refusal[]> {
  const outcomes: Refusal[][] = [];
  for (const request of requestsOf(operations)) outcomes.push(await send(server, request));
  return outcomes.flat();
}

const MALFORMED = /parsing_exception|strict_dynamic_mapping|illegal_argument|action_request_validation/;

/** Whether the fault lies in the document. A closed index, for one, also answers 400. */
export function isPermanent({ status, type = '' }: Refusal): boolean {
  return status === TOO_LARGE || (status === 400 && MALFORMED.test(type));
}
