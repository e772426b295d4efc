import { allTopics } from '../../../shared/bus/topics.ts';
import { logSettings } from '../../../shared/config/common.ts';
import { modelSettings } from '../../../shared/config/models.ts';
import { storeSettings } from '../../../shared/config/stores.ts';
import { MoodwireError } from '../../../shared/errors.ts';
import { openModels } from '../../../shared/model/model-set.ts';
import { createLogger } from '../../../shared/service/log.ts';
import { openWriters } from '../../../shared/store/open-stores.ts';
import { defineCommand } from '../command.ts';
import { busSettings, openKafka, usesKafka } from '../wiring.ts';

export const command = defineCommand({
  settings: { ...busSettings, ...storeSettings, ...modelSettings, ...logSettings },
  async run(settings) {
    if (!usesKafka(settings) && !settings.mongodbUri && !settings.elasticsearchUrl) {
      throw new MoodwireError(
        'usage',
        'Set KAFKA_BROKERS, MONGODB_URI or ELASTICSEARCH_URL. "moodwire up" alone needs no set-up.',
      );
    }
    const { languages } = await openModels(settings);
    if (usesKafka(settings)) {
      const topics = allTopics(languages);
      const bus = await openKafka(settings, createLogger('setup', settings.logLevel));
      await bus.setup(topics).finally(() => bus.close());
      console.log(`kafka: ${topics.length} topics are ready`);
    }
    if (settings.mongodbUri || settings.elasticsearchUrl) {
      const opened = await openWriters(settings);
      await opened.close();
      for (const { name } of opened.writers) console.log(`${name}: ready`);
    }
  },
});
