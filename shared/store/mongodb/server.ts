import { type Collection, type Db, type Document, MongoClient, MongoServerError } from 'mongodb';
import type { StoreSettings } from '../../config/stores.ts';
import { describeError, MoodwireError } from '../../errors.ts';
import type { ArchiveKind } from '../store.ts';

export type Keyed = Document & { _id: string };
export type CollectionName = ArchiveKind | 'state' | 'largeState' | 'moodwire';

export const DUPLICATE_KEY = 11_000;
const NOT_ALLOWED = [13, 18, 8000];
const CONNECT_TIMEOUT_MS = 5000;

/** Where the URI sets one of these itself, its value stands. */
function defaultOptions(uri: string, timeoutMs: number): object {
  const options = {
    serverSelectionTimeoutMS: Math.min(timeoutMs, CONNECT_TIMEOUT_MS),
    connectTimeoutMS: Math.min(timeoutMs, CONNECT_TIMEOUT_MS),
    socketTimeoutMS: timeoutMs,
    // An offset is committed after the answer, so the answer must wait for the disk.
    journal: true,
    appName: 'moodwire',
  };
  return Object.fromEntries(Object.entries(options).filter(([name]) => !new RegExp(`[?&]${name}=`, 'i').test(uri)));
}

/** The client of one MongoDB, whose failures name the server and the setting to look at. */
export class Server {
  readonly title: string;
  readonly database: Db;
  readonly #client: MongoClient;

  constructor(settings: StoreSettings) {
    const uri = settings.mongodbUri ?? '';
    try {
      this.#client = new MongoClient(uri, { ...defaultOptions(uri, settings.storeTimeout), ignoreUndefined: true });
    } catch (error) {
      // The driver's message may quote a piece of the password.
      const problem = uri.includes('@')
        ? 'check its options, and percent-encode the user and password'
        : describeError(error);
      throw new MoodwireError('usage', `MONGODB_URI cannot be used: ${problem}`);
    }
    const { hosts, srvHost, dbName } = this.#client.options;
    this.title = `MongoDB at ${srvHost ?? hosts.join(',')} (MONGODB_URI)`;
    // The driver says "test" where the URI names no database, and "admin" is named only to sign in.
    this.database = this.#client.db(settings.prefix ?? (['test', 'admin'].includes(dbName) ? 'moodwire' : dbName));
  }

  collection(name: CollectionName): Collection<Keyed> {
    return this.database.collection<Keyed>(name);
  }

  async ask<Answer>(request: () => Promise<Answer>): Promise<Answer> {
    try {
      return await request();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  connect(): Promise<unknown> {
    return this.ask(() => this.#client.connect());
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  #explain(error: unknown): MoodwireError {
    if (error instanceof MoodwireError) return error;
    const problem = describeError(error);
    if (error instanceof MongoServerError && NOT_ALLOWED.includes(Number(error.code))) {
      const advice = `Check the user, password and authSource, and that the user may write to ${this.database.databaseName}`;
      return new MoodwireError('unauthorized', `${this.title} refused the credentials (${problem}). ${advice}.`, {
        cause: error,
      });
    }
    const message =
      error instanceof MongoServerError && error.code
        ? `${this.title} answered: ${problem}`
        : `Cannot reach ${this.title}: ${problem}`;
    return new MoodwireError('unavailable', message, { cause: error });
  }
}
