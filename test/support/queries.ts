import fc from 'fast-check';

/** Few enough that posts and queries often meet, and odd enough to trouble a tokeniser or a query language. */
const WORDS = [
  ...'coffee Coffee CAFÉ cafe café mañana manana straße STRASSE late latte and or the 42 a_b'.split(' '),
  ...["don't", 'l’eau', 'e-mail', '100%', "o'); drop", 'a\\b', 'ｃｏｆｆｅｅ', 'İzmir', 'ΟΔΟΣ', 'x'.repeat(300)],
  ...'#coffee #Café #東京 @brumora brumora @ana.example ☕ 🇪🇸 東京 東京タワー 京都 커피 커피를 กาแฟ قهوة قَهْوَة चाय'.split(
    ' ',
  ),
];
const AUTHORS = ['ana', 'Ana', '@ana', 'Ana María', 'ana@social.example', 'brumora'];

const word = fc.constantFrom(...WORDS);

export const postContent = fc.record({
  text: fc
    .array(fc.tuple(word, fc.constantFrom(' ', ' ', ' ', ', ', '\n', '', ' https://brumora.example/coffee ')), {
      minLength: 1,
      maxLength: 9,
    })
    .map((parts) => parts.flat().join('')),
  lang: fc.constantFrom('en', 'es', 'ja'),
  author: fc.option(fc.constantFrom(...AUTHORS), { nil: undefined }),
  hashtags: fc.subarray(['Latte', 'café'], { maxLength: 1 }),
});

export const queryText = fc.letrec<{ query: string; term: string }>((tie) => ({
  term: fc.oneof(
    word.map((text) => (/[\s()]/.test(text) ? `"${text}"` : text)),
    word.map((text) => `"${text}"`),
    fc.tuple(word, word).map((words) => `"${words.join(' ')}"`),
    fc.constantFrom(...AUTHORS.map((author) => `from:"${author}"`), 'lang:en', 'lang:ja', '#latte'),
  ),
  query: fc.oneof(
    { maxDepth: 3 },
    tie('term'),
    fc.tuple(fc.constantFrom('-', 'NOT '), tie('query')).map(([not, part]) => `${not}(${part})`),
    fc.tuple(tie('query'), fc.constantFrom(' ', ' AND ', ' OR ', ' OR '), tie('query')).map((parts) => parts.join('')),
  ),
})).query;
