// The entry point of the inference process. See inference-process.ts.
import { describeError } from '../../errors.ts';
import type { InferenceReply, InferenceRequest } from './inference-process.ts';

// Imported here so that a runtime that does not fit this machine is reported like any other failure.
const classifier = import('./classifier.ts').then(({ loadClassifier }) => loadClassifier(JSON.parse(process.argv[2])));
classifier.catch(() => undefined);

async function answer({ id, texts }: InferenceRequest): Promise<InferenceReply> {
  try {
    const classify = await classifier;
    return { id, logits: await classify(texts) };
  } catch (error) {
    return { id, failure: describeError(error) };
  }
}

process.on('message', async (request: InferenceRequest) => {
  // Sending fails only when the parent is gone, and then nobody waits for the reply.
  process.send?.(await answer(request), undefined, undefined, () => undefined);
});
process.on('disconnect', () => process.exit());

// A signal to the whole process group must leave the parent time to finish the batch in hand.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
