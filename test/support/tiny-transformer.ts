import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from './cli.ts';

// Just enough of onnx.proto to write a small graph. The numbers are its field numbers.
const FLOAT = 1;
const INT64 = 7;

function varint(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...varint(value >>> 7)];
}

function field(number: number, ...content: (number | string | Uint8Array)[]) {
  if (typeof content[0] === 'number') return Buffer.from([...varint(number << 3), ...varint(content[0])]);
  const bytes = Buffer.concat(content.map((part) => Buffer.from(part as string)));
  return Buffer.concat([Buffer.from([...varint((number << 3) | 2), ...varint(bytes.length)]), bytes]);
}

function node(operator: string, inputs: string[], output: string, attributes: Record<string, number> = {}) {
  const integers = Object.entries(attributes).map(([key, value]) =>
    field(5, field(1, key), field(3, value), field(20, 2)),
  );
  return field(1, ...inputs.map((name) => field(1, name)), field(2, output), field(4, operator), ...integers);
}

function constant(name: string, dimensions: number[], values: Float32Array | BigInt64Array) {
  const type = field(2, values instanceof Float32Array ? FLOAT : INT64);
  return field(
    5,
    ...dimensions.map((size) => field(1, size)),
    type,
    field(8, name),
    field(9, new Uint8Array(values.buffer)),
  );
}

function matrix(role: 'input' | 'output', name: string, type: number) {
  const shape = field(2, field(1), field(1));
  return field(role === 'input' ? 11 : 12, field(1, name), field(2, field(1, field(1, type), shape)));
}

/**
 * Bytes to append to an encoder's ONNX file, which protobuf then merges into its graph.
 * They add an output `logits`: the first three numbers of the first token's state.
 */
export const FIRST_TOKEN_HEAD = field(
  7,
  constant('head_token', [], BigInt64Array.of(0n)),
  constant('head_columns', [3], BigInt64Array.of(0n, 1n, 2n)),
  node('Gather', ['last_hidden_state', 'head_token'], 'head_state', { axis: 1 }),
  node('Gather', ['head_state', 'head_columns'], 'logits', { axis: 1 }),
  matrix('output', 'logits', FLOAT),
);

/** What each token adds to the logits of negative, neutral and positive. Padding would show if it were not masked. */
const TOKEN_LOGITS = {
  '[PAD]': [50, 0, 0],
  '[UNK]': [0, 0, 0],
  '[CLS]': [0, 0, 0],
  '[SEP]': [0, 1, 0],
  good: [0, 0, 2],
  bad: [2, 0, 0],
};

function summingGraph() {
  const rows = Object.values(TOKEN_LOGITS);
  const graph = field(
    7,
    field(2, 'tiny'),
    matrix('input', 'input_ids', INT64),
    matrix('input', 'attention_mask', INT64),
    constant('table', [rows.length, 3], Float32Array.from(rows.flat())),
    node('Gather', ['table', 'input_ids'], 'by_token'),
    node('Cast', ['attention_mask'], 'mask', { to: FLOAT }),
    constant('token_axis', [1], BigInt64Array.of(1n)),
    node('Unsqueeze', ['mask', 'token_axis'], 'mask_row'),
    node('MatMul', ['mask_row', 'by_token'], 'sum'),
    node('Squeeze', ['sum', 'token_axis'], 'logits'),
    matrix('output', 'logits', FLOAT),
  );
  return Buffer.concat([field(1, 8), field(8, field(2, 17)), graph]);
}

/** The files of an ONNX classifier that adds up `TOKEN_LOGITS`. */
export function tinyTransformerFiles(labels = ['negative', 'neutral', 'positive']): Record<string, string | Buffer> {
  const vocab = Object.fromEntries(Object.keys(TOKEN_LOGITS).map((token, id) => [token, id]));
  const tokenizer = {
    added_tokens: [],
    normalizer: { type: 'Lowercase' },
    pre_tokenizer: { type: 'BertPreTokenizer' },
    model: { type: 'WordPiece', vocab, unk_token: '[UNK]', continuing_subword_prefix: '##' },
    post_processor: { type: 'BertProcessing', cls: ['[CLS]', vocab['[CLS]']], sep: ['[SEP]', vocab['[SEP]']] },
    decoder: null,
  };
  return {
    'config.json': JSON.stringify({ id2label: { ...labels }, pad_token_id: vocab['[PAD]'] }),
    'tokenizer.json': JSON.stringify(tokenizer),
    'tokenizer_config.json': '{}',
    'model.onnx': summingGraph(),
  };
}

/** Writes a model's files, but for those set to `undefined`, into a new folder named `tiny`. */
export function transformerFolder(files: Record<string, string | Buffer | undefined> = tinyTransformerFiles()) {
  const folder = join(scratchFolder(), 'tiny');
  mkdirSync(folder);
  for (const [name, content] of Object.entries(files)) {
    if (content !== undefined) writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** The process that runs the model in `folder`. */
export function inferencePid(folder: string) {
  const processes = execFileSync('ps', ['-A', '-ww', '-o', 'pid,args'], { encoding: 'utf8' }).split('\n');
  return Number.parseInt(processes.find((line) => line.includes('inference-main') && line.includes(folder)) ?? '', 10);
}
