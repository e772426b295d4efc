import { join } from 'node:path';
import { labelledFileSettings, readExamples } from '../../services/trainer/dataset/read-examples.ts';
import type { Example } from '../../services/trainer/examples.ts';
import { readSettings } from '../../shared/config/setting.ts';
import { packagePath } from '../../shared/package-path.ts';

/** The first argument of every script here. */
export const CORPORA = process.argv[2] ?? packagePath('../shared/corpora');

export function readCorpus(path: string): Promise<Example[]> {
  return readExamples([join(CORPORA, path)], readSettings(labelledFileSettings), { note: console.error });
}

export function cpuSeconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}
