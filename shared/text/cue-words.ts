export interface CueWords {
  /** Words that turn the meaning of what follows. */
  negators: string[];
  /** Words after which the writer's real opinion comes. */
  contrasts: string[];
}

const CUE_WORDS: Record<string, [negators: string, contrasts: string]> = {
  en: [
    `not no never neither nor nothing nobody none without hardly barely cannot don't doesn't didn't isn't aren't wasn't
     weren't won't wouldn't can't couldn't shouldn't haven't hasn't hadn't ain't`,
    'but however',
  ],
  es: ['no ni nunca jamás tampoco nada nadie ningún ninguna ninguno sin', 'pero sino embargo'],
  pt: ['não ñ nem nunca jamais nada ninguém nenhum nenhuma sem', 'mas porém contudo'],
  it: ['non mai niente nulla nessun nessuno nessuna senza neanche nemmeno', 'ma però tuttavia'],
  de: ['nicht nie niemals nichts nix niemand kein keine keinen keinem keiner ohne kaum', 'aber sondern jedoch'],
  fr: ['ne n pas jamais rien aucun aucune sans ni', 'mais pourtant cependant'],
  ar: ['لا لم لن ليس ليست مش مو غير بدون ولا', 'لكن ولكن لكنه لكنها'],
};

/** Empty for a language that has none listed. */
export function cueWords(lang: string): CueWords {
  const [negators = [], contrasts = []] = CUE_WORDS[lang]?.map((words) => words.split(/\s+/)) ?? [];
  return { negators, contrasts };
}
