import { modelSettings } from '../../../shared/config/models.ts';
import { languageCode } from '../../../shared/config/parsers.ts';
import { setting, toggle } from '../../../shared/config/setting.ts';
import { openModels } from '../../../shared/model/model-set.ts';
import { dropNeutral } from '../../trainer/dataset/prepare.ts';
import { evaluate, formatEvaluation } from '../../trainer/evaluation/evaluate.ts';
import { defineCommand } from '../command.ts';
import { labelledInputSettings, note, readLabelledFiles } from '../labelled-input.ts';

export const command = defineCommand({
  arguments: { '<files...>': 'Labelled files, folders or -' },
  settings: {
    lang: setting(languageCode, {
      description: 'The language of the posts (default: as tagged, else the main one, detected)',
    }),
    json: toggle({ description: 'Write JSON, with every figure from 0 to 1' }),
    ...labelledInputSettings,
    ...modelSettings,
  },
  examples: ['moodwire evaluate test.jsonl --lang es', 'moodwire evaluate test.jsonl --model mine.model --json'],
  async run(settings, files) {
    const models = await openModels(settings);
    const examples = await readLabelledFiles(files, settings);
    const evaluation = await evaluate(models, settings.dropNeutral ? dropNeutral(examples) : examples, settings);
    process.stdout.write(settings.json ? `${JSON.stringify(evaluation)}\n` : formatEvaluation(evaluation));
    const { negative, positive } = evaluation.confusion;
    if (!evaluation.classes.neutral && negative.neutral + positive.neutral > 0) {
      note('No post is labelled neutral, so that answer is always wrong. --drop-neutral makes the model take a side.');
    }
  },
});
