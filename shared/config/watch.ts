import { parseWatch } from '../query/parse.ts';
import { listSetting } from './setting.ts';

export const watchSettings = {
  watch: listSetting(parseWatch, {
    placeholder: '[name=]query',
    separator: ';',
    description:
      'Keep only posts that match a watch query, and mark them with its name (in the variable, part several with ;)',
  }),
};
