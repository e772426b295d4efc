import type { ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';

const SAMPLE_MS = 25;
const TICKS_PER_SECOND = 100;

export interface Cost {
  seconds: number;
  cpuSeconds: number;
  peakMb: number;
}

/** Empty once the process has gone. */
function readProc(path: string): string {
  try {
    return readFileSync(`/proc/${path}`, 'latin1');
  } catch {
    return '';
  }
}

/** A process, and those that its main thread started. */
function familyOf(pid: number): number[] {
  const children = readProc(`${pid}/task/${pid}/children`).split(' ').filter(Boolean);
  return [pid, ...children.map(Number).flatMap(familyOf)];
}

export function cpuSecondsOf(pid: number | undefined): number {
  const [user = 0, system = 0] = readProc(`${pid}/stat`).split(') ').at(-1)?.split(' ').slice(11, 13).map(Number) ?? [];
  return (user + system) / TICKS_PER_SECOND;
}

function peakMbOf(pid: number): number {
  return Number(/VmHWM:\s*(\d+)/.exec(readProc(`${pid}/status`))?.[1] ?? 0) / 1024;
}

/** Follows a process and its children until the returned function is called. Memory is the kernel's peak resident size. */
export function watchUsage({ pid = 0 }: ChildProcess): () => Cost {
  const start = performance.now();
  const usage = { cpuSeconds: 0, peakMb: 0 };
  function sample(): void {
    const family = familyOf(pid);
    const total = (of: (member: number) => number) => family.reduce((sum, member) => sum + of(member), 0);
    usage.cpuSeconds = Math.max(usage.cpuSeconds, total(cpuSecondsOf));
    usage.peakMb = Math.max(usage.peakMb, total(peakMbOf));
  }
  const timer = setInterval(sample, SAMPLE_MS).unref();
  return () => {
    clearInterval(timer);
    sample();
    return { ...usage, seconds: (performance.now() - start) / 1000 };
  };
}

/** For work in this process. */
export async function costOf(work: () => unknown): Promise<Omit<Cost, 'peakMb'>> {
  const [start, cpu] = [performance.now(), process.cpuUsage()];
  await work();
  const { user, system } = process.cpuUsage(cpu);
  return { seconds: (performance.now() - start) / 1000, cpuSeconds: (user + system) / 1e6 };
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((first, second) => first - second)[Math.floor(values.length * share)];
}
