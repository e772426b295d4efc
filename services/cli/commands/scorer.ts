import { batchSettings, serviceSettings } from '../../../shared/config/common.ts';
import { modelSettings } from '../../../shared/config/models.ts';
import { languageCode } from '../../../shared/config/parsers.ts';
import { listSetting } from '../../../shared/config/setting.ts';
import { storeSettings } from '../../../shared/config/stores.ts';
import { MoodwireError } from '../../../shared/errors.ts';
import { openModels } from '../../../shared/model/model-set.ts';
import { startScorer } from '../../scorer/scorer.ts';
import { defineCommand } from '../command.ts';
import { runService } from '../service.ts';
import { busSettings, connectKafka } from '../wiring.ts';

export const command = defineCommand({
  settings: {
    ...modelSettings,
    serveLang: listSetting(languageCode, {
      description: 'Score only this language, in a consumer group of its own (default: all, in one group)',
    }),
    ...batchSettings,
    ...serviceSettings,
    ...busSettings,
    ...storeSettings,
  },
  run: (settings) =>
    runService('scorer', settings, async (service) => {
      const { lifetime, telemetry } = service;
      const models = await openModels(settings);
      const unserved = settings.serveLang.find((lang) => !models.languages.includes(lang));
      if (unserved)
        throw new MoodwireError('usage', `No model serves "${unserved}". Name one with --model ${unserved}=FILE.`);

      const bus = await connectKafka(settings, models.languages, service);
      const options = { bus, models, telemetry, settings };
      if (settings.serveLang.length === 0) lifetime.ownSubscription(await startScorer(options));
      for (const lang of new Set(settings.serveLang)) lifetime.ownSubscription(await startScorer({ ...options, lang }));
      await service.listen();
    }),
});
