import { existsSync } from 'node:fs';
import { join } from 'node:path';

const HUB_NAME = /^(?<owner>\w[\w.-]*)\/\w[\w.-]*(?:@\w[\w.-]*)?$/;
const FILE_ENDING = /\.(?:json|gz|bin|model|onnx|mwm)$/i;

/** `owner/name` or `owner/name@revision`. What looks like a mistyped path is not one, and so is never sent anywhere. */
export function isHubName(name: string): boolean {
  const owner = HUB_NAME.exec(name)?.groups?.owner;
  return owner !== undefined && !existsSync(owner) && !FILE_ENDING.test(name);
}

/** Whether `name` is meant for `loadOnnxModel`: a transformer's folder, even an incomplete one, or a Hugging Face name. */
export function isOnnxModelName(name: string): boolean {
  const signs = ['config.json', 'tokenizer.json', 'model.onnx', 'onnx'];
  return isHubName(name) || signs.some((sign) => existsSync(join(name, sign)));
}
