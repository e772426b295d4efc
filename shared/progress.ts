import { createRequire } from 'node:module';

export interface Progress {
  advance(amount: number): void;
  /** Takes the bar off the screen. */
  finish(): void;
}

/** A bar on standard error, or a counter where the total is unknown. It shows on a terminal only. */
export function createProgress(label: string, total?: number): Progress {
  if (!process.stderr.isTTY) return { advance() {}, finish() {} };
  const { SingleBar, Presets }: typeof import('cli-progress') = createRequire(import.meta.url)('cli-progress');
  const format = total ? '{label} {bar} {percentage}%, {eta_formatted} left' : '{label} {value}, {duration_formatted}';
  const options = { format, barsize: 30, clearOnComplete: true, etaBuffer: 100, linewrap: true };
  const bar = new SingleBar(options, Presets.shades_classic);
  bar.start(total ?? 0, 0, { label });
  return { advance: (amount) => bar.increment(amount), finish: () => bar.stop() };
}
