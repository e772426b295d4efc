import { MongoServerError } from 'mongodb';
import type { StateStore } from '../store.ts';
import { escapedPattern } from './archive.ts';
import { DUPLICATE_KEY, type Server } from './server.ts';

function isTaken(error: unknown): boolean {
  return error instanceof MongoServerError && error.code === DUPLICATE_KEY;
}

/** Values are kept as JSON text, so that they may have any keys. */
export function createState(server: Server): StateStore {
  const collectionOf = (key: string) => server.collection(key.startsWith('large/') ? 'largeState' : 'state');
  return {
    async get(key) {
      const found = await server.ask(() => collectionOf(key).findOne({ _id: key }));
      return found ? JSON.parse(found.json) : undefined;
    },

    async put(key, value) {
      const replace = () =>
        collectionOf(key).replaceOne({ _id: key }, { json: JSON.stringify(value) }, { upsert: true });
      // Two writers may both miss the key, and both insert it.
      await server.ask(() => replace().catch((error) => (isTaken(error) ? replace() : Promise.reject(error))));
    },

    claim: (key, value) =>
      server.ask(() =>
        collectionOf(key)
          .insertOne({ _id: key, json: JSON.stringify(value) })
          .then(
            () => true,
            (error) => (isTaken(error) ? false : Promise.reject(error)),
          ),
      ),

    async list(prefix) {
      const found = await server.ask(() =>
        collectionOf(prefix)
          .find({ _id: { $regex: `^${escapedPattern(prefix)}` } }, { sort: { _id: 1 } })
          .toArray(),
      );
      return found.map(({ _id, json }) => ({ key: _id, value: JSON.parse(json) }));
    },

    async remove(key) {
      await server.ask(() => collectionOf(key).deleteOne({ _id: key }));
    },
  };
}
