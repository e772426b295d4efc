/** How far behind the writes an answer about a large selection may be. */
const REUSE_MS = 500;

interface Entry<Answer> {
  revision: number;
  answer: Promise<Answer>;
}

/** The questions of one screen arrive together and need the same passes over the posts. This makes each pass once. */
export class SharedAnswers<Answer> {
  readonly #entries = new Map<string, Entry<Answer>>();
  readonly #revision: () => number;
  readonly #isLarge: (answer: Answer) => boolean;

  /** Answers that are not large are reused only while nothing has been written. */
  constructor(revision: () => number, isLarge: (answer: Answer) => boolean) {
    this.#revision = revision;
    this.#isLarge = isLarge;
  }

  async get(question: unknown, compute: () => Promise<Answer>): Promise<Answer> {
    const key = JSON.stringify(question);
    const revision = this.#revision();
    for (let entry = this.#entries.get(key); entry; entry = this.#entries.get(key)) {
      const answer = await entry.answer;
      if (entry.revision >= revision || this.#isLarge(answer)) return answer;
      this.#forget(key, entry);
    }
    const entry = { revision: this.#revision(), answer: compute() };
    this.#entries.set(key, entry);
    const expiry = new Promise((resolve) => setTimeout(resolve, REUSE_MS).unref());
    entry.answer
      .then(() => expiry)
      .catch(() => undefined)
      .then(() => this.#forget(key, entry));
    return entry.answer;
  }

  #forget(key: string, entry: Entry<Answer>): void {
    if (this.#entries.get(key) === entry) this.#entries.delete(key);
  }
}
