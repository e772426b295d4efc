import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import type { TestContext } from 'node:test';
import { servers } from '../stack/servers.ts';

/** Stands before the real server, and drops any connection that sends what `isCut` picks. */
export async function startProxy(test: TestContext, isCut: (data: Buffer) => boolean) {
  const { hostname, port } = new URL(servers.mongodbUri);
  const proxy = createServer((client) => {
    const server = connect(Number(port), hostname);
    client
      .on('data', (data) => (isCut(data) ? client.destroy() : server.write(data)))
      .on('close', () => server.destroy());
    server.pipe(client);
    for (const socket of [client, server]) socket.on('error', () => client.destroy());
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');
  test.after(() => proxy.close());
  return `mongodb://127.0.0.1:${(proxy.address() as AddressInfo).port}/?directConnection=true`;
}
