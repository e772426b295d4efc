import { createRequire } from 'node:module';

/** Decoders are synchronous, and most runs never meet HTML, so the entity tables are loaded on first use. */
const require = createRequire(import.meta.url);
let entities: typeof import('entities/decode') | undefined;

const X_ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>', '&quot;': '"' };

/** X escapes these few and no others, so `&copy;` in a post is what its author typed. */
export function unescapeXText(text: string): string {
  return text.includes('&') ? text.replace(/&(?:amp|lt|gt|quot);/g, (entity) => X_ENTITIES[entity]) : text;
}

/** For the sanitised HTML that Mastodon and YouTube send. Hashtags and links are split over spans, which join up. */
export function htmlToText(html: string): string {
  const text = html.replace(/<\/?(?:p|br|li|blockquote|pre|h\d)\b[^<>]*>/gi, ' ').replace(/<[^<>]*>/g, '');
  return decodeEntities(text).replace(/\s+/g, ' ').trim();
}

function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  entities ??= require('entities/decode') as typeof import('entities/decode');
  return entities.decodeHTMLStrict(text);
}
