import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { linkSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, it } from 'node:test';
import { gunzipSync, gzipSync } from 'node:zlib';
import { DuckDBInstance } from '@duckdb/node-api';
import { packagePath } from '../../shared/package-path.ts';
import { runCli, spawnCli } from '../support/cli.ts';
import { folderOf, jsonLinesOf } from '../support/input-files.ts';

const LOVE = 'I love this wonderful #coffee';
const HATE = 'Odio este café horrible';
const CSV = `id,text,lang,sentiment,shop\n1,${LOVE},en,5,North\n2,=${HATE},es,1,South\n3,こんにちは,ja,3,East\n`;

function parseLines(text: string) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
}

function manyPosts(count: number) {
  return jsonLinesOf(
    Array.from({ length: count }, (_, id) => ({
      id: String(id),
      text: `${id % 3 ? LOVE : HATE} ${id}`,
      lang: id % 3 ? 'en' : 'es',
    })),
  );
}

describe('moodwire score', () => {
  it('scores and explains standard input', async () => {
    const { code, stdout } = await runCli(['score', '-', '--lang', 'en', '--explain'], { input: `${LOVE}\n` });
    const [post] = parseLines(stdout);
    assert.deepEqual([code, post.text, post.sentiment], [0, LOVE, 'positive']);
    assert.ok(post.explanation.find(({ word }) => word === 'love').weight > 0);
  });

  it('accounts for every record', async () => {
    const input = `${jsonLinesOf([
      { id: '1', text: LOVE, lang: 'en' },
      { id: '1', text: LOVE, lang: 'en' },
      { id: '2', text: HATE, lang: 'es' },
      { id: '3', text: 'Dull tea', lang: 'en' },
      { id: '4', text: 'こんにちは coffee', lang: 'ja' },
      { limit: { track: 1 } },
      { delete: { status: { id_str: '9' } } },
    ])}{"text":"cut`;
    const cwd = folderOf({});
    const flags = [
      '--dedupe',
      '--only-lang',
      'en',
      '--only-lang',
      'ja',
      '--watch',
      'drink=coffee',
      '--rejects',
      'bad.jsonl',
    ];
    const { code, stdout, stderr } = await runCli(['score', '-', ...flags], { input, cwd });
    assert.deepEqual(
      parseLines(stdout).map(({ id, sentiment, watches }) => [id, sentiment, watches]),
      [
        ['1', 'positive', ['drink']],
        ['4', null, ['drink']],
      ],
    );
    assert.match(stderr, /stdin:8: not valid JSON.*\n8 records read, 5 posts\n( +1 .*\n){8}$/);
    assert.deepEqual([code, parseLines(readFileSync(join(cwd, 'bad.jsonl'), 'utf8'))[0].payload], [0, '{"text":"cut']);
  });

  it("writes CSV with the input's columns, safe for a spreadsheet", async () => {
    const cwd = folderOf({ 'in.csv': CSV });
    await runCli(['score', 'in.csv', '--keep-columns', '--out', 'out.csv.gz'], { cwd });
    const [header, , second] = gunzipSync(readFileSync(join(cwd, 'out.csv.gz')))
      .toString()
      .split('\r\n');
    assert.match(header, /^\uFEFFid,network,.*,input_sentiment,shop,more_columns$/);
    assert.match(second, /^2,other,.*,"'=Odio.*,negative,0\.\d+,-0\.\d+,.*,1,South,$/);
  });

  it('writes Parquet that DuckDB reads, over several row groups', async () => {
    const cwd = folderOf({ 'in.csv': CSV, 'many.jsonl': manyPosts(25_000) });
    await runCli(['score', 'in.csv', 'many.jsonl', '--keep-columns', '--out', 'out.parquet'], { cwd });
    const connection = await (await DuckDBInstance.create()).connect();
    const sql = `SELECT count(*)::INT, count(sentiment)::INT, min(shop), min(hashtags[1]), min(typeof(createdAt)) FROM read_parquet($1)`;
    const result = await connection.runAndReadAll(sql, [join(cwd, 'out.parquet')]);
    assert.deepEqual(result.getRows(), [[25_003, 25_002, 'East', 'coffee', 'TIMESTAMP WITH TIME ZONE']]);
  });

  it('gives the same lines in the same order on one thread and on three', async () => {
    const cwd = folderOf({ 'many.jsonl': manyPosts(120_000) });
    const [one, three] = await Promise.all(
      ['1', '3'].map((threads) => runCli(['score', 'many.jsonl', '--threads', threads], { cwd })),
    );
    const timeless = (text: string) => text.replace(/"\w+At":"[^"]*"/g, '');
    assert.ok(timeless(one.stdout) === timeless(three.stdout));
    assert.match(three.stderr, /^120000 records read/);
  });

  it('never writes over an input, under any name', async () => {
    const cwd = folderOf({ 'in.csv': CSV });
    linkSync(join(cwd, 'in.csv'), join(cwd, 'link.csv'));
    const { code, stderr } = await runCli(['score', 'in.csv', '--out', 'link.csv'], { cwd });
    assert.match(stderr, /one of the input files/);
    assert.deepEqual([code, readFileSync(join(cwd, 'in.csv'), 'utf8')], [2, CSV]);
  });

  it('leaves an earlier output alone when the input is cut off', async () => {
    const cwd = folderOf({ 'in.gz': gzipSync(manyPosts(20_000)).subarray(0, -100), 'out.jsonl': 'earlier' });
    const { code, stderr } = await runCli(['score', 'in.gz', '--out', 'out.jsonl'], { cwd });
    const partial = readdirSync(cwd).find((name) => name.endsWith('.partial'));
    assert.match(stderr, new RegExp(`cut off.*${partial}`));
    assert.deepEqual([code, readFileSync(join(cwd, 'out.jsonl'), 'utf8')], [1, 'earlier']);
  });

  it('fails when nothing could be read', async () => {
    const { code, stderr } = await runCli(['score', '-'], { input: '{"temperature":20}\n' });
    assert.match(stderr, /--text-column.*temperature/);
    assert.equal(code, 1);
  });

  it('ends quietly when its reader has had enough', async () => {
    const { child, exited } = spawnCli(['score', '-'], { input: manyPosts(20_000) });
    child.stdout.once('data', () => child.stdout.destroy());
    const { code, stderr } = await exited;
    assert.deepEqual([code, stderr], [0, '']);
  });

  it('answers a line while the pipe stays open', async (t) => {
    const child = spawn(process.execPath, [packagePath('dist/services/cli/main.js'), 'score', '-', '--lang', 'en']);
    t.after(() => child.kill());
    for (const text of [LOVE, 'Tea, again']) {
      child.stdin.write(`${text}\n`);
      assert.equal(JSON.parse(String(await once(child.stdout, 'data'))).text, text);
    }
  });
});
