import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { describeError, MoodwireError } from '../../errors.ts';

export const CONFIG_FILE = 'config.json';
/** Older models have a tokeniser in this form only beside their graph. */
export const TOKENIZER_FILES = ['tokenizer.json', 'onnx/tokenizer.json'];
export const TOKENIZER_CONFIG_FILES = ['tokenizer_config.json', 'onnx/tokenizer_config.json'];

/** Where exporters put the graph. Full precision comes first, since that is what a model's card describes. */
export const GRAPH_FILES = ['model.onnx', 'onnx/model.onnx', 'model_quantized.onnx', 'onnx/model_quantized.onnx'];

export const HOW_TO_EXPORT =
  'To make a folder from a PyTorch model: optimum-cli export onnx --task text-classification --model NAME FOLDER';

const configSchema = z.object({
  id2label: z.record(z.string(), z.string()).optional(),
  pad_token_id: z.number().nullish(),
  max_position_embeddings: z.number().nullish(),
});

export type TransformerConfig = z.infer<typeof configSchema>;

export async function readModelJson(path: string): Promise<object> {
  try {
    return JSON.parse(await readFile(path, 'utf8'));
  } catch (error) {
    throw new MoodwireError('bad_model', `Cannot read ${path}: ${describeError(error)}`, { cause: error });
  }
}

export async function readConfig(folder: string): Promise<TransformerConfig> {
  const path = join(folder, findFile(folder, [CONFIG_FILE]));
  const parsed = configSchema.safeParse(await readModelJson(path));
  if (parsed.success) return parsed.data;
  throw new MoodwireError('bad_model', `${path} is not a transformer's config: ${z.prettifyError(parsed.error)}`);
}

/** The first of `candidates` that the folder holds. */
export function findFile(folder: string, candidates: readonly string[]): string {
  const found = candidates.find((file) => existsSync(join(folder, file)));
  if (found) return found;
  throw new MoodwireError('bad_model', `${folder} has no ${candidates.join(' or ')}. ${HOW_TO_EXPORT}`);
}
