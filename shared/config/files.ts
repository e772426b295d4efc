import { DATE_ORDERS } from '../formats/dates.ts';
import { oneOf, text } from './parsers.ts';
import { setting } from './setting.ts';

export const fileSettings = {
  textColumn: setting(text, {
    placeholder: 'name',
    description:
      'The column or JSON field that holds the text; a number counts columns from 1 (default: found by name)',
  }),
  idColumn: setting(text, {
    placeholder: 'name',
    description: 'The column or field that holds the id, or none to make one up for each row (default: found by name)',
  }),
  dateColumn: setting(text, {
    placeholder: 'name',
    description: 'The column or field that holds the time of a post (default: found by name)',
  }),
  encoding: setting(text, {
    placeholder: 'name',
    description: 'Encoding of files with no byte-order mark, such as windows-1251 (default: UTF-8, else Windows-1252)',
  }),
  dateOrder: setting(oneOf(DATE_ORDERS), {
    description: 'Whether 01/02/2024 has the day or the month first (default: as the other dates of the file show)',
  }),
  inputFormat: setting(oneOf(['json', 'csv', 'xml', 'text']), {
    description: 'How to read the input; text takes each line as a post (default: recognised by content)',
  }),
  sheet: setting(text, {
    placeholder: 'name',
    description: 'The sheet of a workbook to read (default: every visible sheet with a text column)',
  }),
};
