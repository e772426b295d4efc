import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { cached } from '../../test/stack/install.ts';
import { scratchFolder } from '../../test/support/cli.ts';
import { installSpark, SPARK_VERSION } from './install.ts';
import { scoreFile } from './moodwire.ts';
import type { Posts } from './posts.ts';
import { type Cost, watchUsage } from './usage.ts';

const PEER = fileURLToPath(new URL('peer.py', import.meta.url));
const TRAINING_POSTS = 50_000;

export interface SparkJob {
  /** The job's first report. It never comes if the job ends without one. */
  report: Promise<{ seconds: number }>;
  /** Ends the job, and gives the peak memory of its JVM and its Python driver. */
  finish(): Promise<number>;
}

/** Starts one of the jobs in peer.py. */
export async function startSpark(job: string, ...args: string[]): Promise<SparkJob> {
  const env = { ...process.env, PYTHONPATH: await installSpark(), SPARK_LOCAL_IP: '127.0.0.1' };
  const child = spawn('python3', [PEER, job, ...args], { cwd: scratchFolder(), env });
  const stopWatching = watchUsage(child);
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
  });
  const exited = once(child, 'close').then(([code]) => {
    if (code !== 0) throw new Error(`Spark's job "${job}" failed:\n${log.slice(-4000)}`);
  });
  const report = new Promise<{ seconds: number }>((resolve, reject) => {
    createInterface(child.stdout).on('line', (line) => line.startsWith('{') && resolve(JSON.parse(line)));
    exited.catch(reject);
  });
  report.catch(() => undefined);
  return {
    report,
    async finish() {
      child.stdin.end();
      await exited;
      return stopWatching().peakMb;
    },
  };
}

/** The time leaves out Spark's start, the loading of its model and its warm-up. */
export async function runSpark(job: string, ...args: string[]): Promise<Omit<Cost, 'cpuSeconds'>> {
  const spark = await startSpark(job, ...args);
  const { seconds } = await spark.report;
  return { seconds, peakMb: await spark.finish() };
}

/** Spark's model learns from Moodwire's labels: its speed depends on its vocabulary, not on where the labels came from. */
export async function sparkModel(posts: Posts): Promise<string> {
  const sample = posts.file(TRAINING_POSTS);
  const digest = createHash('sha256').update(readFileSync(sample)).digest('hex').slice(0, 12);
  const folder = await cached(`spark-${SPARK_VERSION}-model-${digest}`, async (draft) => {
    const labelled = join(scratchFolder(), 'labelled.jsonl');
    await scoreFile([sample], labelled);
    await (await startSpark('train', labelled, join(draft, 'model'))).finish();
  });
  return join(folder, 'model');
}
