/**
 * The peak memory of `moodwire report` as its input grows. See docs/report.md.
 * Usage: node --import tsx bench/report.ts [POSTS...], after `make build`.
 */
import { spawn } from 'node:child_process';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { packagePath } from '../shared/package-path.ts';
import { readRows } from './topics/events.ts';

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 300_000, 900_000];
const BATCH = 1000;
const PRINT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';

const rows = readRows(packagePath('../shared/corpora/en/unlabelled.jsonl.gz'));

/** Real texts in turn, each post with an id, a minute and a hashtag of its own, which is the worst case for counts. */
function* lines(count: number): Iterable<string> {
  for (let start = 0; start < count; start += BATCH) {
    yield Array.from({ length: Math.min(BATCH, count - start) }, (_, offset) => {
      const place = start + offset;
      const createdAt = new Date(Date.UTC(2020, 0, 1, 0, place)).toISOString();
      const post = { id: `${place}`, createdAt, lang: 'en', text: `${rows[place % rows.length].text} #tag${place}` };
      return `${JSON.stringify(post)}\n`;
    }).join('');
  }
}

let smallest: number | undefined;
for (const count of SIZES) {
  const command = ['--import', PRINT_USAGE, packagePath('dist/services/cli/main.js'), 'report', '-', '--topics', '8'];
  const child = spawn(process.execPath, command, { stdio: ['pipe', 'ignore', 'pipe'] });
  Readable.from(lines(count)).pipe(child.stdin);
  const messages = await text(child.stderr);
  if (!messages.includes('Wrote a report')) throw new Error(messages);
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(messages.trim().split('\n').at(-1) as string);
  smallest ??= maxRSS as number;
  console.log(
    `${count} posts: ${Math.round(maxRSS / 1024)} MB at most, ${(maxRSS / smallest).toFixed(2)} times the first; ` +
      `${((userCPUTime + systemCPUTime) / 1e6).toFixed(1)} s of CPU`,
  );
}
