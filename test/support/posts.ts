import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './cli.ts';

/** A Twitter v1.1 payload by an invented account. */
export function tweet(id: string, text: string, more: Record<string, unknown> = {}) {
  return {
    created_at: 'Sat Dec 03 17:56:50 +0000 2016',
    id_str: id,
    text,
    lang: 'en',
    user: { id_str: '7', screen_name: 'brumora_fan' },
    ...more,
  };
}

export function tweetDeletion(id: string) {
  return { delete: { status: { id_str: id, user_id_str: '7' }, timestamp_ms: '1480787810000' } };
}

/** Strings stand as they are, so that a test can hold a broken line. */
export function toJsonLines(records: unknown[]) {
  return records.map((record) => `${typeof record === 'string' ? record : JSON.stringify(record)}\n`).join('');
}

export function fromJsonLines(text: string) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

export function jsonLinesFile(records: unknown[]) {
  const path = join(scratchFolder(), 'posts.jsonl');
  writeFileSync(path, toJsonLines(records));
  return path;
}

export async function postRecords(url: string, records: unknown[]) {
  const response = await fetch(`${url}/api/v1/posts`, { method: 'POST', body: toJsonLines(records) });
  return { status: response.status, ...(await response.json()) };
}

/** The sum of the samples of a metric that have these labels. */
export async function metric(url: string, name: string, labels: Record<string, string> = {}) {
  const lines = (await (await fetch(`${url}/metrics`)).text()).split('\n');
  return lines
    .filter((line) => line.startsWith(`${name}{`))
    .filter((line) => Object.entries(labels).every(([label, value]) => line.includes(`${label}="${value}"`)))
    .reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}
