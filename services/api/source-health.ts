import {
  SOURCE_STATUS_INTERVAL_MS,
  SOURCE_STATUS_PREFIX,
  type SourceState,
  type SourceStatus,
} from '../../shared/source-status.ts';
import type { StateStore } from '../../shared/store/store.ts';
import type { CaptureGap, SourceHealth } from './responses.ts';

const STALE_AFTER_MS = 6 * SOURCE_STATUS_INTERVAL_MS;
const ENDED_STATES: readonly SourceState[] = ['finished', 'stopped', 'failed'];

/** A source is stale when it claims to be at work but its process has stopped saying so. */
export async function readSources(state: StateStore): Promise<SourceHealth[]> {
  const entries = await state.list<SourceStatus>(SOURCE_STATUS_PREFIX);
  return entries.map(({ value: { version: _version, ...status } }) => ({
    ...status,
    stale: !ENDED_STATES.includes(status.state) && Date.now() - Date.parse(status.updatedAt) > STALE_AFTER_MS,
  }));
}

/** The recorded gaps that touch a span of time, and the open gap of each stale source. Oldest first. */
export function gapsBetween(sources: readonly SourceHealth[], fromMs: number, toMs: number): CaptureGap[] {
  return sources
    .flatMap(({ name, gaps, stale, updatedAt }) => {
      const open = stale ? [{ from: updatedAt, to: new Date().toISOString(), reason: 'not reporting' }] : [];
      return [...gaps, ...open].map((gap) => ({ ...gap, source: name }));
    })
    .filter((gap) => Date.parse(gap.to) > fromMs && Date.parse(gap.from) < toMs)
    .sort((a, b) => a.from.localeCompare(b.from));
}
