import type { Filter } from 'mongodb';
import type { PipelineRecord } from '../../records.ts';
import { storedPost, storedScoredPost } from '../batch.ts';
import type { ArchiveKind } from '../store.ts';
import type { Keyed } from './server.ts';

export const TIME_FIELDS: Record<ArchiveKind, string> = {
  scored: 'createdAt',
  unmatched: 'createdAt',
  raw: 'createdAt',
  dead: 'failedAt',
  deleted: 'deletedAt',
};

/** A payload stays a string, so that its keys are never read as field names or operators. */
export function toDocument(_id: string, record: PipelineRecord): Keyed {
  if (record.kind === 'scored') return { _id, ...storedScoredPost(record.post) };
  if (record.kind === 'post') return { _id, ...storedPost(record.post) };
  const { kind: _kind, ...fields } = record;
  return { _id, ...fields };
}

export function toRecord(kind: ArchiveKind, { _id, ...fields }: Keyed): PipelineRecord {
  if (kind === 'scored') return { kind, post: fields } as PipelineRecord;
  if (kind === 'unmatched') return { kind: 'post', post: fields } as PipelineRecord;
  return { kind: kind === 'deleted' ? 'deletion' : kind, ...fields } as PipelineRecord;
}

export function withKeys(keys: readonly string[]): Filter<Keyed> {
  return { _id: { $in: keys } };
}
