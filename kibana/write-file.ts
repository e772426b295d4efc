import { writeFileSync } from 'node:fs';
import { modelSettings } from '../shared/config/models.ts';
import { readSettings } from '../shared/config/setting.ts';
import { openModels } from '../shared/model/model-set.ts';
import { packagePath } from '../shared/package-path.ts';
import { kibanaContent } from './objects.ts';
import { toNdjson } from './saved-object.ts';

// The objects of a deployment with no prefix, for importing by hand.
const { languages } = await openModels(readSettings(modelSettings));
writeFileSync(packagePath('kibana/moodwire.ndjson'), toNdjson(kibanaContent(languages).objects));
