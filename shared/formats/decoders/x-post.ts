import { asId, asList, asText } from '../fields.ts';
import { unescapeXText } from '../markup.ts';
import type { Draft } from './decoder.ts';

const SNOWFLAKE_EPOCH_MS = 1_288_834_974_657n;

/** The second at which an X id was issued. Ids from before November 2010 are short and hold no time. */
export function timeOfXId(id: string | undefined): number | undefined {
  if (!id || !/^\d{15,19}$/.test(id)) return undefined;
  return Number(((BigInt(id) >> 22n) + SNOWFLAKE_EPOCH_MS) / 1000n) * 1000;
}

/** What all of X's formats share. Each edit has a new id, so the first id of its history is the key. */
export function xDraft(found: Omit<Draft, 'network' | 'url' | 'editedAt'>, editHistory?: unknown): Draft {
  const versionId = asId(found.id);
  const firstId = asId(asList(editHistory)[0]) ?? versionId;
  const versionTime = found.createdAt ?? timeOfXId(versionId);
  const isEdit = firstId !== versionId;
  const handle = asText(found.author);
  // Spreading into a literal with further fields is several times slower on Node.js 20.
  return Object.assign({}, found, {
    network: 'x' as const,
    id: firstId ?? found.id,
    text: typeof found.text === 'string' ? unescapeXText(found.text) : found.text,
    createdAt: (isEdit ? timeOfXId(firstId) : undefined) ?? versionTime,
    editedAt: isEdit ? versionTime : undefined,
    url:
      versionId &&
      `https://x.com/${handle && /^\w*[a-z_]\w*$/i.test(handle.slice(0, 50)) ? handle : 'i'}/status/${versionId}`,
  });
}
