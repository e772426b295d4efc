// Writes batches of posts to the data folder given, for ever, and reports each outcome to the parent process.
import { pause } from '../../shared/retry.ts';
import { openStores } from '../../shared/store/open-stores.ts';
import { raw, scored, settingsFor } from './stores.ts';

const POSTS_PER_BATCH = 200;

process.on('disconnect', () => process.exit());
const stores = await openStores(settingsFor({ data: process.argv[2] }));
for (let written = 0; ; ) {
  const ids = Array.from({ length: POSTS_PER_BATCH }, (_, index) => String(written + index));
  try {
    await stores.writers[0].write(ids.flatMap((id) => [scored(id), raw(id, { payload: id.repeat(500) })]));
    written += POSTS_PER_BATCH;
    process.send?.({ written });
  } catch (error) {
    process.send?.({ failure: { code: error.code, message: error.message } });
    await pause(50, new AbortController().signal);
  }
}
