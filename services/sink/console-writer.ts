import { SCORED_TOPIC } from '../../shared/bus/topics.ts';
import type { Writer } from '../../shared/store/store.ts';

/** Prints scored posts as JSON Lines. It has no keys, so a redelivered post is printed again. */
export function createConsoleWriter(output: NodeJS.WritableStream): Writer {
  return {
    name: 'console',
    topics: [SCORED_TOPIC],
    async ping() {},
    write(records) {
      const lines = records.filter((record) => record.kind === 'scored').map(({ post }) => `${JSON.stringify(post)}\n`);
      return new Promise((resolve, reject) =>
        output.write(lines.join(''), (error) => (error ? reject(error) : resolve([]))),
      );
    },
  };
}
