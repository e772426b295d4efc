import { DEFAULT_CASCADE_THRESHOLD } from '../model/cascade.ts';
import { onnxSettings } from '../model/onnx/settings.ts';
import { decimal } from './parsers.ts';
import { listSetting, setting, toggle } from './setting.ts';

export interface ModelChoice {
  /** Absent when the model is to serve every language. */
  lang?: string;
  /** A file, a folder or a Hugging Face name. */
  location: string;
}

function modelChoice(typed: string): ModelChoice {
  const [, lang, location] = /^(?:([a-z]{2}|und)=)?(.*)$/is.exec(typed) as RegExpExecArray;
  if (location === '') throw new Error('expected a model, such as mine.model or es=mine.model');
  return { lang: lang?.toLowerCase(), location };
}

export const modelSettings = {
  model: listSetting(modelChoice, {
    placeholder: '[lang=]model',
    description:
      'A model in place of the shipped ones, for one language or for all: a file from "moodwire train", a folder of ' +
      'such files, or the folder or Hugging Face name of an ONNX transformer',
  }),
  cascade: toggle({ description: 'Score with the shipped model first, and ask --model only where that is unsure' }),
  cascadeThreshold: setting(decimal(0, 1), {
    default: String(DEFAULT_CASCADE_THRESHOLD),
    description: 'The confidence under which --cascade asks the second model',
  }),
  ...onnxSettings,
};
