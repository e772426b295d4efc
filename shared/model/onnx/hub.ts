import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { describeError, hideCredentials, MoodwireError } from '../../errors.ts';
import { HOW_TO_EXPORT } from './model-files.ts';
import type { OnnxSettings } from './settings.ts';

export interface HubOptions extends Pick<OnnxSettings, 'hubUrl' | 'hubToken' | 'hubCache'> {
  /** Told as each download begins. */
  onDownload?(file: string, bytes: number | undefined): void;
}

/** A Hugging Face model and its folder in the cache. A file in that folder is whole, and is never asked for again. */
export class HubModel {
  readonly folder: string;
  readonly #name: string;
  readonly #filesUrl: string;
  readonly #options: HubOptions;

  constructor(name: string, options: HubOptions) {
    const [repository, revision = 'main'] = name.split('@');
    const userCache = process.env.XDG_CACHE_HOME || join(homedir(), '.cache');
    this.folder = join(options.hubCache ?? join(userCache, 'moodwire', 'models'), repository, revision);
    this.#name = name;
    this.#filesUrl = `${options.hubUrl.replace(/\/+$/, '')}/${repository}/resolve/${revision}`;
    this.#options = options;
  }

  /** Sees to it that the folder holds one of `candidates`. */
  async fetchOneOf(candidates: readonly string[]): Promise<void> {
    if (candidates.some((file) => existsSync(join(this.folder, file)))) return;
    for (const file of candidates) {
      if (await this.#download(file)) return;
    }
    throw new MoodwireError(
      'not_found',
      `${this.#name} is no local folder, and ${this.#hub} has no ${candidates.join(' or ')} under that name. ${HOW_TO_EXPORT}`,
    );
  }

  get #hub(): string {
    return hideCredentials(this.#options.hubUrl);
  }

  async #download(file: string): Promise<boolean> {
    const { hubToken, onDownload } = this.#options;
    const path = join(this.folder, file);
    const partialPath = `${path}.${randomUUID()}.partial`;
    try {
      const headers = hubToken ? { authorization: `Bearer ${hubToken}` } : undefined;
      const response = await fetch(`${this.#filesUrl}/${file}`, { headers });
      if (!response.ok || !response.body) {
        await response.body?.cancel();
        if (response.status === 404) return false;
        throw this.#refusal(response.status);
      }
      onDownload?.(file, Number(response.headers.get('content-length')) || undefined);
      await mkdir(dirname(path), { recursive: true });
      await writeFile(partialPath, response.body);
      await rename(partialPath, path);
      return true;
    } catch (error) {
      if (existsSync(partialPath)) await rm(partialPath);
      if (error instanceof MoodwireError) throw error;
      const reason = describeError((error as Error).cause ?? error);
      const message = `Cannot download ${file} of ${this.#name} from ${this.#hub}: ${reason}`;
      throw new MoodwireError('unavailable', hubToken ? message.replaceAll(hubToken, '***') : message);
    }
  }

  #refusal(status: number): Error {
    if (status !== 401 && status !== 403) return new Error(`HTTP ${status}`);
    // The hub answers 401 for a name that does not exist too, so as not to reveal private ones.
    return new MoodwireError(
      'unauthorized',
      `${this.#name} is no local folder, and ${this.#hub} refused it (HTTP ${status}). ` +
        'Check the name, or set HF_TOKEN if the model is private.',
    );
  }
}
