import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { ModelChoice, modelSettings } from '../config/models.ts';
import type { Settings } from '../config/setting.ts';
import { MoodwireError } from '../errors.ts';
import { packagePath } from '../package-path.ts';
import { cascade } from './cascade.ts';
import type { Model, ModelSet } from './model.ts';
import { MODEL_EXTENSION, readModelFile } from './model-file.ts';
import { isOnnxModelName } from './onnx/model-name.ts';

type ModelSettings = Settings<typeof modelSettings>;

const EVERY_LANGUAGE = '*';

export function shippedModelPath(lang: string): string {
  return packagePath(`models/${lang}${MODEL_EXTENSION}`);
}

/**
 * The shipped models, each loaded when first needed, overlaid with those of `--model`. Those are loaded at once, so that
 * a wrong name or a damaged file stops a command before it has done anything.
 */
export async function openModels(settings: ModelSettings): Promise<ModelSet> {
  if (settings.cascade && settings.model.length === 0) {
    throw new MoodwireError('usage', '--cascade needs a second model to ask. Name one with --model.');
  }
  const loading = new Map<string, Promise<Model>>();
  function load(location: string): Promise<Model> {
    const model = loading.get(location) ?? loadModel(location, settings);
    loading.set(location, model);
    return model;
  }

  const shipped = new Map(modelFilesIn(packagePath('models')));
  const chosen = new Map(settings.model.flatMap(locate));
  for (const location of chosen.values()) await load(location);
  return {
    languages: [...new Set([...shipped.keys(), ...chosen.keys()])].filter((lang) => lang !== EVERY_LANGUAGE),
    async modelFor(lang) {
      const own = chosen.get(lang) ?? chosen.get(EVERY_LANGUAGE);
      const standard = shipped.get(lang);
      if (own && standard && settings.cascade) {
        return cascade(await load(standard), await load(own), settings.cascadeThreshold);
      }
      const location = own ?? standard;
      return location === undefined ? undefined : load(location);
    },
  };
}

/** Pairs of language and path, for the files named like `es.model`. */
function modelFilesIn(folder: string): [string, string][] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder)
    .filter((name) => name.slice(2) === MODEL_EXTENSION)
    .sort()
    .map((name) => [name.slice(0, 2), join(folder, name)]);
}

function locate({ lang, location }: ModelChoice): [string, string][] {
  const files = modelFilesIn(location);
  if (files.length === 0) return [[lang ?? EVERY_LANGUAGE, location]];
  return lang ? [[lang, join(location, lang + MODEL_EXTENSION)]] : files;
}

async function loadModel(location: string, settings: ModelSettings): Promise<Model> {
  if (location.endsWith(MODEL_EXTENSION) || !isOnnxModelName(location)) return readModelFile(location);
  const { loadOnnxModel } = await import('./onnx/onnx-model.ts');
  const onDownload = (file: string) => process.stderr.write(`Downloading ${file} of ${location}\n`);
  return loadOnnxModel(location, { ...settings, onDownload });
}
