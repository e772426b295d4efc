import { posix } from 'node:path';
import { type Handler, Parser } from 'htmlparser2';
import { MAX_DEPTH, MAX_RECORD_BYTES } from '../limits.ts';
import { type Input, NoPostsError } from './input.ts';
import type { Archive } from './zip.ts';

/** Any cell may refer to any shared string, so they are all held. */
const MAX_SHARED_TEXT = 200_000_000;
const BUILT_IN_DATE_FORMATS = /^(1[4-9]|2[0-2]|2[7-9]|3[0-6]|4[5-7]|5[0-8])$/;

export interface Workbook {
  sheets: { name: string; part: string; isHidden: boolean }[];
  strings: string[];
  /** Whether each cell style shows its number as a date or time. */
  dateStyles: boolean[];
  countsFrom1904: boolean;
}

export interface PartHandler {
  open?(tag: string, attributes: Record<string, string>): void;
  /** `text` is that of the <t> and <v> elements since the last <si> or <c> began. */
  close?(tag: string, text: string): void;
}

/** Parses one XML part of a workbook, pausing after each block. */
export async function* parsePart(
  archive: Archive,
  part: string,
  handler: PartHandler,
  input: Input,
): AsyncGenerator<void> {
  const open: string[] = [];
  let text = '';
  let sinceLastCell = 0;
  const callbacks: Partial<Handler> = {
    onopentag(name, attributes) {
      const tag = name.slice(name.indexOf(':') + 1);
      if (open.push(tag) > MAX_DEPTH) throw new NoPostsError(input, `${part} is nested too deep for a workbook`);
      if (tag === 'si' || tag === 'c') [text, sinceLastCell] = ['', 0];
      handler.open?.(tag, attributes);
    },
    ontext(piece) {
      // <rPh> holds the pronunciation of the text beside it.
      if ((open.at(-1) === 't' || open.at(-1) === 'v') && open.at(-2) !== 'rPh') text += piece;
    },
    onclosetag() {
      const tag = open.pop() ?? '';
      handler.close?.(tag, text);
    },
  };
  const parser = new Parser(callbacks, { xmlMode: true });
  const decoder = new TextDecoder();
  for await (const block of archive.read(part)) {
    sinceLastCell += block.length;
    if (sinceLastCell > 4 * MAX_RECORD_BYTES) throw new NoPostsError(input, `${part} has a cell that is far too long`);
    parser.write(decoder.decode(block, { stream: true }));
    yield;
  }
  parser.end();
}

export function unescapeCell(text: string): string {
  return text
    .replace(/_x([\dA-F]{4})_/gi, (_, code) => String.fromCharCode(Number.parseInt(code, 16)))
    .replaceAll('\r\n', '\n');
}

export async function readWorkbook(archive: Archive, input: Input): Promise<Workbook> {
  async function parse(part: string, handler: PartHandler): Promise<void> {
    for await (const _ of parsePart(archive, part, handler, input));
  }
  const workbook: Workbook = { sheets: [], strings: [], dateStyles: [], countsFrom1904: false };

  const parts = new Map<string, string>();
  await parse('xl/_rels/workbook.xml.rels', {
    open(tag, { Id, Target = '' }) {
      if (tag === 'Relationship') parts.set(Id, posix.resolve('/xl', Target).slice(1));
    },
  });
  await parse('xl/workbook.xml', {
    open(tag, attributes) {
      if (tag === 'workbookPr') workbook.countsFrom1904 ||= /^(1|true)$/.test(attributes.date1904);
      if (tag !== 'sheet') return;
      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1] ?? '';
      const { name = '', state = 'visible' } = attributes;
      workbook.sheets.push({ name, part: parts.get(id) ?? '', isHidden: state !== 'visible' });
    },
  });

  const dateFormats = new Set<string>();
  let isInCellStyles = false;
  await parse('xl/styles.xml', {
    open(tag, { numFmtId, formatCode = '' }) {
      if (tag === 'numFmt' && /[ymdh]/i.test(formatCode.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '')))
        dateFormats.add(numFmtId);
      if (tag === 'cellXfs' || tag === 'cellStyleXfs') isInCellStyles = tag === 'cellXfs';
      if (tag === 'xf' && isInCellStyles) {
        workbook.dateStyles.push(dateFormats.has(numFmtId) || BUILT_IN_DATE_FORMATS.test(numFmtId));
      }
    },
  });

  let sharedLength = 0;
  await parse(archive.names.find((name) => /^xl\/sharedStrings\.xml$/i.test(name)) ?? '', {
    close(tag, text) {
      if (tag !== 'si') return;
      workbook.strings.push(unescapeCell(text));
      // A string costs memory even when it is empty.
      sharedLength += text.length + 16;
      if (sharedLength > MAX_SHARED_TEXT)
        throw new NoPostsError(input, 'the workbook holds too much text: save it as CSV');
    },
  });
  return workbook;
}
