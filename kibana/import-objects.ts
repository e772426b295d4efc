import { MoodwireError } from '../shared/errors.ts';
import type { ObjectKey, SavedObject } from './saved-object.ts';

/** Kibana answers 200 whether or not the import worked. */
export interface ImportReply {
  success?: boolean;
  successCount?: number;
  errors?: (ObjectKey & { error: { type: string; message?: string } })[];
}

/**
 * Imports the objects that Kibana lacks, and gives their number. One that it already has may hold a user's edits, and
 * stays. Kibana creates nothing from a file with such a conflict, so the rest are sent again.
 */
export async function importObjects(
  objects: readonly SavedObject[],
  send: (objects: readonly SavedObject[]) => Promise<ImportReply>,
): Promise<number> {
  if (objects.length === 0) return 0;
  const { success, successCount = 0, errors = [] } = await send(objects);
  if (success === true && successCount === objects.length) return successCount;

  const failures = errors.filter(({ error }) => error.type !== 'conflict');
  const lacking = objects.filter(({ type, id }) => !errors.some((failed) => failed.type === type && failed.id === id));
  if (failures.length === 0 && lacking.length < objects.length) return importObjects(lacking, send);

  const causes = failures.map(({ type, id, error }) => `${type} ${id}: ${error.message ?? error.type}`);
  const cause = causes.join('; ') || `it counted ${successCount} of ${objects.length}, and gave no reason`;
  throw new MoodwireError(
    'bad_input',
    `Kibana did not import the saved objects (${cause}). They need Kibana 8.9 or later.`,
  );
}
