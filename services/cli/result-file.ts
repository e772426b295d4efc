import { checkOutput, fileOutput, standardOutput } from '../../shared/output.ts';

/**
 * Checks a place for a result before the long work begins, and gives the function that writes there. No path, or `-`,
 * is standard output, and `.gz` compresses. An earlier file stays as it is until the new one is whole.
 */
export function resultFile(path: string | undefined, inputs: readonly string[]): (text: string) => Promise<void> {
  if (path === undefined || path === '-') return standardOutput().write;
  checkOutput(path, inputs);
  return async (text) => {
    const output = await fileOutput(path);
    try {
      await output.write(text);
      await output.complete();
    } catch (error) {
      await output.abandon(false);
      throw error;
    }
  };
}
