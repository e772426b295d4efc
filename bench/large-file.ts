// The peak memory of `moodwire score` on a gzip CSV in the layout of Kaggle's Ukraine data set.
// After `make build`: node --import tsx bench/large-file.ts [gigabytes on disk, default 2]
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { csvLines } from '../shared/formats/write.ts';
import { packagePath } from '../shared/package-path.ts';
import { inventedPost } from './stores/invented-posts.ts';

/** Compressing gigabytes takes longer than scoring them, so this many rows are compressed once and repeated. */
const DISTINCT_ROWS = 50_000;
const REPORT_USAGE = `data:text/javascript,import { isMainThread } from 'node:worker_threads'; import { writeSync } from 'node:fs';
  if (isMainThread) process.on('exit', () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

function rowOf(number: number): Record<string, unknown> {
  const { id, author, createdAt, text, hashtags, lang, interactions, isRepost } = inventedPost(number);
  const time = createdAt.slice(0, 19).replace('T', ' ');
  return {
    '': number,
    userid: id.slice(-9),
    username: author,
    acctdesc: inventedPost(DISTINCT_ROWS + number).text,
    usercreatedts: '2015-06-01 12:00:00',
    tweetid: id,
    tweetcreatedts: time,
    retweetcount: interactions,
    text: number % 5 === 0 ? `"${text}",\n☕` : text,
    hashtags: `[${hashtags.map((tag) => `{'text': '${tag}', 'indices': [0, 9]}`).join(', ')}]`,
    language: lang,
    is_retweet: isRepost ? 'True' : 'False',
    extractedts: time,
  };
}

async function writeFile(path: string, bytes: number): Promise<void> {
  const rows = Buffer.from(await csvLines(Array.from({ length: DISTINCT_ROWS }, (_, n) => Object.values(rowOf(n)))));
  const member = gzipSync(rows, { level: 1 });
  const repeats = Math.ceil(bytes / member.length);
  appendFileSync(path, gzipSync(await csvLines([Object.keys(rowOf(0))])));
  for (let count = 0; count < repeats; count++) appendFileSync(path, member);
  const [packed, unpacked] = [member, rows].map(({ length }) => ((repeats * length) / 1e9).toFixed(2));
  console.log(`${repeats * DISTINCT_ROWS} rows: ${packed} GB on disk, ${unpacked} GB unpacked`);
}

const folder = mkdtempSync(join(tmpdir(), 'moodwire-large-file-'));
try {
  const path = join(folder, 'posts.csv.gzip');
  await writeFile(path, Number(process.argv[2] ?? 2) * 1e9);
  const args = ['--import', REPORT_USAGE, packagePath('dist/services/cli/main.js'), 'score', path];
  const { status, output } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit', 'pipe'] });
  if (status !== 0) throw new Error(`score ended with status ${status}`);
  const { maxRSS, userCPUTime, systemCPUTime }: NodeJS.ResourceUsage = JSON.parse(String(output[3]));
  const seconds = (userCPUTime + systemCPUTime) / 1e6;
  console.log(`peak memory ${Math.round((maxRSS * 1024) / 1e6)} MB, ${Math.round(seconds)} CPU seconds`);
} finally {
  rmSync(folder, { recursive: true });
}
