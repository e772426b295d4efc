import { type NetworkSettings, nameOf } from '../../../../shared/config/networks.ts';
import { describeError, MoodwireError } from '../../../../shared/errors.ts';
import { clock } from './clock.ts';
import { PassingFailure } from './patience.ts';

export const REQUEST_TIMEOUT_MS = 30_000;
export const USER_AGENT = 'moodwire';
const MAX_REPLY_BYTES = 32 * 1024 * 1024;
const MAX_QUOTE_LENGTH = 400;

/** A network's server, as messages name it. */
export interface Server {
  label: string;
  urlSetting: keyof NetworkSettings;
  /** Kept out of every message, since servers quote a token that they refuse. */
  secret?: string;
}

export interface Reply<Body> {
  status: number;
  headers: Headers;
  /** Absent when the reply is not JSON. */
  body?: Body;
}

export type Parameters = Record<string, string | number | boolean | undefined>;

export function buildUrl(base: string, path: string, parameters: Parameters = {}): URL {
  const url = new URL(base);
  url.pathname = `${url.pathname.replace(/\/+$/, '')}/${path}`;
  for (const [name, value] of Object.entries(parameters)) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  return url;
}

interface RequestOptions {
  signal?: AbortSignal;
  bearer?: string;
  /** Makes the request a POST. */
  json?: unknown;
}

/** One attempt. Redirects are not followed, since they would carry the key to a server that the user did not name. */
export async function requestJson<Body>(server: Server, url: URL, options: RequestOptions): Promise<Reply<Body>> {
  const { signal, bearer, json } = options;
  const attempt = new AbortController();
  const stop = () => attempt.abort();
  const timer = setTimeout(() => attempt.abort(new Error('no reply in time')), REQUEST_TIMEOUT_MS);
  signal?.addEventListener('abort', stop);
  try {
    const response = await fetch(url, {
      method: json === undefined ? 'GET' : 'POST',
      headers: {
        'user-agent': USER_AGENT,
        ...(bearer && { authorization: `Bearer ${bearer}` }),
        ...(json !== undefined && { 'content-type': 'application/json' }),
      },
      body: JSON.stringify(json),
      redirect: 'manual',
      signal: attempt.signal,
    });
    const body = parseObject<Body>(await readText(response.body ?? []));
    return { status: response.status, headers: response.headers, body };
  } catch (error) {
    throw unreachable(server, (error as Error).cause ?? error);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', stop);
  }
}

export async function readText(chunks: AsyncIterable<Uint8Array> | Uint8Array[]): Promise<string> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MAX_REPLY_BYTES) throw new Error(`the reply is over ${MAX_REPLY_BYTES} bytes`);
    parts.push(chunk);
  }
  return Buffer.concat(parts).toString();
}

export function parseObject<Body>(text: string): Body | undefined {
  try {
    const value = JSON.parse(text);
    return value !== null && typeof value === 'object' ? value : undefined;
  } catch {
    return undefined;
  }
}

/** A server's own words, fit for a message. */
export function quote(server: Server, words: unknown): string {
  const text = describeError(words ?? 'no reason given');
  const hidden = server.secret ? text.replaceAll(server.secret, '***') : text;
  return hidden
    .replace(/\p{Cc}+/gu, ' ')
    .slice(0, MAX_QUOTE_LENGTH)
    .replace(/\.$/, '');
}

export function unreachable(server: Server, error: unknown): PassingFailure {
  const reason = quote(server, error);
  return new PassingFailure('network', `${server.label} cannot be reached at ${nameOf(server.urlSetting)}: ${reason}`);
}

export function refusedKey(server: Server, key: keyof NetworkSettings, words: unknown): MoodwireError {
  return new MoodwireError('unauthorized', `${server.label} refused ${nameOf(key)}: ${quote(server, words)}.`);
}

/** What an unwanted reply means, once the network's own errors have been ruled out. */
export function failureOf(server: Server, reply: Reply<unknown>, words?: unknown, resetAt?: number): Error {
  const { status } = reply;
  const said = words === undefined ? '' : `: ${quote(server, words)}`;
  const retryAt = resetAt || retryAfter(reply.headers);
  if (status === 429)
    return new PassingFailure('rate_limit', `${server.label}'s rate limit is reached${said}`, retryAt);
  const summary = `${server.label} answered HTTP ${status}${status < 300 ? ' with no usable JSON' : ''}${said}`;
  if (status >= 500 || status === 408 || status < 300) return new PassingFailure('server', summary);
  const advice = words === undefined || status < 400 ? ` Check ${nameOf(server.urlSetting)}.` : '';
  return new MoodwireError(status === 404 ? 'not_found' : 'bad_input', `${summary}.${advice}`);
}

function retryAfter(headers: Headers): number | undefined {
  const value = headers.get('retry-after') ?? '';
  return /^\d+$/.test(value) ? clock.now() + Number(value) * 1000 : Date.parse(value) || undefined;
}

export function toHeaders(received: NodeJS.Dict<string | string[]>): Headers {
  return new Headers(Object.entries(received).map(([name, value]): [string, string] => [name, String(value)]));
}
