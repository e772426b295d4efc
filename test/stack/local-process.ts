import { type ChildProcess, type SpawnOptions, spawn } from 'node:child_process';
import { closeSync, openSync, readFileSync, statSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';

const START_TIMEOUT_MS = 300_000;
const STOP_TIMEOUT_MS = 60_000;

export interface ProcessPlan {
  name: string;
  command: string;
  args: string[];
  logFile: string;
  options?: Pick<SpawnOptions, 'cwd' | 'env' | 'uid' | 'gid'>;
  /** Given what the process has logged since this start. */
  isReady(log: string): boolean | Promise<boolean>;
}

const running = new Set<LocalProcess>();

// Each process leads a group of its own, so nothing else would end it when this one fails.
process.on('exit', () => {
  for (const child of running) child.signal('SIGKILL');
});

/** A process that can be stopped, killed, frozen and started again with the same data and port. */
export class LocalProcess {
  readonly plan: ProcessPlan;
  #child: ChildProcess | undefined;
  #exited: Promise<number | null> = Promise.resolve(null);
  #logStart = 0;

  constructor(plan: ProcessPlan) {
    this.plan = plan;
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  get isRunning(): boolean {
    return running.has(this);
  }

  /** The exit code of the latest start, or null if a signal ended it. */
  get exited(): Promise<number | null> {
    return this.#exited;
  }

  /** What the latest start has written. */
  log(): string {
    return readFileSync(this.plan.logFile).toString('utf8', this.#logStart);
  }

  launch(): void {
    const { command, args, logFile, options } = this.plan;
    const log = openSync(logFile, 'a');
    this.#logStart = statSync(logFile).size;
    const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', log, log] });
    closeSync(log);
    this.#child = child;
    running.add(this);
    this.#exited = new Promise<number | null>((resolve) => {
      child.once('exit', resolve);
      child.once('error', () => resolve(127));
    }).finally(() => running.delete(this));
  }

  async start(): Promise<this> {
    this.launch();
    const deadline = Date.now() + START_TIMEOUT_MS;
    while (!(await this.plan.isReady(this.log()))) {
      if (!this.isRunning || Date.now() > deadline) {
        await this.stop('SIGKILL');
        throw new Error(`${this.plan.name} did not start. Its log ends:\n${this.log().slice(-3000)}`);
      }
      await sleep(250);
    }
    return this;
  }

  signal(signal: NodeJS.Signals): void {
    if (!this.isRunning || this.pid === undefined) return;
    try {
      process.kill(-this.pid, signal);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ESRCH') throw error;
    }
  }

  async stop(signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM'): Promise<number | null> {
    this.signal(signal);
    this.signal('SIGCONT');
    const force = setTimeout(() => this.signal('SIGKILL'), STOP_TIMEOUT_MS);
    return await this.#exited.finally(() => clearTimeout(force));
  }
}

/**
 * A free port below the range that the system hands to outgoing connections,
 * so that none of those takes it while its server is starting or is down.
 */
export async function freePort(): Promise<number> {
  for (;;) {
    const server = createServer();
    const port = await new Promise<number | undefined>((resolve) => {
      server.once('error', () => resolve(undefined));
      server.listen(20_000 + Math.floor(Math.random() * 12_000), '127.0.0.1', () => {
        const { port } = server.address() as AddressInfo;
        server.close(() => resolve(port));
      });
    });
    if (port !== undefined && !handedOut.has(port)) {
      handedOut.add(port);
      return port;
    }
  }
}

const handedOut = new Set<number>();

export async function answersOk(url: string): Promise<boolean> {
  try {
    const response = await fetch(url, { signal: AbortSignal.timeout(10_000) });
    await response.arrayBuffer();
    return response.ok;
  } catch {
    return false;
  }
}

/** Java flags for a short-lived server on a small machine: the optimising compiler costs more than it returns. */
export function javaFlags(heapMegabytes: number): string[] {
  return [`-Xmx${heapMegabytes}m`, '-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-XX:-UsePerfData'];
}
