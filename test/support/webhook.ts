import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';

export const SECRET_PATH = 'hunter2-path';

/** A receiver on loopback. Set `answer.status` to make it fail, or to 0 to make it hang up. */
export async function startWebhook() {
  // biome-ignore lint/suspicious/noExplicitAny: the tests look into whatever was sent
  const requests: { status: number; headers: IncomingHttpHeaders; body: any }[] = [];
  const answer = { status: 200, headers: {} };
  const server = createServer(async (request, response) => {
    const { status, headers } = answer;
    requests.push({ status, headers: request.headers, body: await json(request) });
    if (status === 0) response.destroy();
    else response.writeHead(status, headers).end(`Cannot POST ${request.url}`);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${SECRET_PATH}`,
    answer,
    requests,
    taken: () => requests.filter(({ status }) => status === 200).map(({ body }) => body),
    close() {
      server.closeAllConnections();
      server.close();
    },
  };
}
