/** A parsed watch or search query. Words and names are folded: lower case, without accents. */
export type Query =
  /** One word, #hashtag or @mention, or several in a row. `source` is the text as it was typed. */
  | { type: 'words'; words: string[]; source: string }
  | { type: 'from'; author: string }
  | { type: 'lang'; lang: string }
  | { type: 'and'; parts: Query[] }
  | { type: 'or'; parts: Query[] }
  | { type: 'not'; part: Query };

export interface Watch {
  name: string;
  query: Query;
}
