import { readFileSync } from 'node:fs';
import type { eld } from 'eld/medium';

export type Detector = Pick<typeof eld, 'detect'>;

/**
 * eld's detector without loading its table, a 2 MB module that takes longer to parse than all the rest of a start. It
 * searches the module's text for each n-gram instead, which suits a post or two. This relies on eld's own files, so
 * package.json pins its version, and a test holds the answers to those of the loaded table.
 */
export async function openUnloadedDetector(): Promise<Detector> {
  const entry = import.meta.resolve('eld/medium');
  const source = readFileSync(new URL('../ngrams/medium.js', entry));
  const { createEld } = await import(new URL('../languageDetector.js', entry).href);

  // Every n-gram then follows a comma, the first one too.
  source.write(',', source.indexOf('ngrams:{') + 'ngrams:'.length);

  /** The flat object that follows `before`, such as `{0:'am',1:'ar'}`. */
  function objectAfter(before: string): object | undefined {
    const found = source.indexOf(`${before}{`);
    if (found < 0) return undefined;
    const start = found + Buffer.byteLength(before);
    const literal = source.toString('latin1', start, source.indexOf('}', start) + 1);
    return JSON.parse(literal.replace(/(\d+):/g, '"$1":').replaceAll("'", '"'));
  }
  function scoresOf(ngram: string): object | undefined {
    const quoted = objectAfter(`,'${ngram.replaceAll("'", "\\'")}':`);
    return quoted ?? (/^[\p{L}\d_$]+$/u.test(ngram) ? objectAfter(`},${ngram}:`) : undefined);
  }

  const { instance, loadData } = createEld();
  const ngrams = new Proxy({}, { get: (_, ngram: string) => scoresOf(ngram) });
  loadData({ type: 'M60', languages: objectAfter('languages:'), ngrams });
  return instance;
}
