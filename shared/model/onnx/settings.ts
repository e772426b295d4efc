import { integer, oneOf, text, url } from '../../config/parsers.ts';
import { listSetting, type Settings, setting } from '../../config/setting.ts';
import { SENTIMENTS } from '../../post.ts';

export const onnxSettings = {
  onnxFile: setting(text, {
    placeholder: 'path',
    description: "Which file of a transformer's folder to run (default: model.onnx, or else a quantised one)",
  }),
  onnxLabels: listSetting(oneOf(SENTIMENTS), {
    description: "The sentiment of each of a transformer's outputs, in order, where its config.json does not say",
  }),
  onnxMaxTokens: setting(integer(8, 8192), {
    default: '128',
    description: 'How many tokens of a post a transformer reads',
  }),
  onnxThreads: setting(integer(1, 256), {
    description: 'Threads for each transformer (default: one a core)',
  }),
  hubUrl: setting(url('http', 'https'), {
    env: 'HF_ENDPOINT',
    default: 'https://huggingface.co',
    description: 'Where a model given by its Hugging Face name is downloaded from',
  }),
  hubToken: setting(text, { env: 'HF_TOKEN', secret: true, description: 'Hugging Face token, for a private model' }),
  hubCache: setting(text, {
    placeholder: 'dir',
    description: 'Folder of downloaded models (default: ~/.cache/moodwire/models)',
  }),
};

export type OnnxSettings = Settings<typeof onnxSettings>;
