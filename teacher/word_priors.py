"""Rate every word of every language from its vector, so that what one language's labels teach reaches the others."""

import argparse
import json
from pathlib import Path

import numpy as np

from corpus import LABELS, read_rows
from vocabulary import WORDS, words_of

# How many posts each source counts as.
SOURCES = {
    "en/train/semeval": 16_000,
    "en/train/kaggle-tse": 2_000,
    "en/train/goemotions": 2_000,
    "es/train/intertass": 8_000,
    "es/train/tass-general": 3_000,
    "pt/train/umsab": 1_000,
    "pt/train/tweetsentbr": 2_000,
    "it/train/umsab": 1_800,
    "it/train/sentipolc": 2_000,
    "de/train/umsab": 1_800,
    "de/train/potts": 2_000,
    "fr/train/umsab": 1_800,
    "ar/train/umsab": 1_800,
}
PENALTY = 30
SHARPNESS = 2
RATED_WORD_WEIGHT = 4
# A valence this near zero is noise.
DEAD_ZONE = 0.3


def read_vectors(folder):
    """The row of each word, and the vectors, centred and with a mean square length of 1."""
    parts = [np.load(path) for path in sorted(folder.glob("*.npz"))]
    words = [word for part in parts for word in part["words"].tolist()]
    vectors = np.concatenate([part["vectors"] for part in parts]).astype(np.float32)
    vectors -= vectors.mean(0)
    vectors /= np.sqrt((vectors**2).sum(1).mean())
    return {word: row for row, word in enumerate(words)}, vectors


def fit_to_posts(corpora, row_of, vectors):
    """Ridge regression from the sum of a post's vectors to its label. Each source is balanced and centred."""
    gram = PENALTY * np.eye(vectors.shape[1])
    moments = 0
    for source, worth in SOURCES.items():
        posts = read_rows(corpora / f"{source}.jsonl.gz")
        rows = [[row_of[word] for word in words_of(post["text"]) if word in row_of] for post in posts]
        sums = np.array([vectors[own].sum(0) / (len(own) + 4) ** 0.5 for own in rows])
        targets = np.eye(len(LABELS), dtype=np.float32)[[LABELS.index(post["label"]) for post in posts]]
        weights = targets @ (worth / len(LABELS) / targets.sum(0))
        sums -= weights @ sums / worth
        gram += (sums.T * weights) @ sums
        moments += (sums.T * weights) @ targets
    return np.linalg.solve(gram, moments).astype(np.float32)


def fit_to_lexicon(path, english, row_of, vectors):
    """Ridge regression from an English word's vector to its valence, which is 0 where the lexicon lacks it."""
    rated = dict(line.split("\t")[:2] for line in path.read_text(encoding="utf-8").splitlines())
    targets = np.array([float(rated.get(word, 0)) for word in english], dtype=np.float32)
    weights = np.where(targets == 0, 1, RATED_WORD_WEIGHT).astype(np.float32)
    known = vectors[[row_of[word] for word in english]]
    return np.linalg.solve((known.T * weights) @ known + PENALTY * np.eye(known.shape[1]), (known.T * weights) @ targets)


def write_soft_labels(path, words, scores):
    odds = np.exp(SHARPNESS * scores.astype(float))
    probabilities = (odds / odds.sum(1, keepdims=True)).round(4).tolist()
    rows = ({"text": word, "probabilities": dict(zip(LABELS, own))} for word, own in zip(words, probabilities))
    path.write_text("".join(json.dumps(row, ensure_ascii=False) + "\n" for row in rows), encoding="utf-8")


def write_valences(path, words, valences):
    clear = valences - valences.clip(-DEAD_ZONE, DEAD_ZONE)
    path.write_text("".join(f"{word}\t{value:.3f}\n" for word, value in zip(words, clear) if value), encoding="utf-8")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", type=Path, help="the folder that vocabulary.py wrote")
    parser.add_argument("vectors", type=Path, help="the folder that embed_words.py wrote")
    parser.add_argument("--corpora", type=Path, required=True)
    parser.add_argument("--lexicon", type=Path, required=True, help="English words and valences, parted by tabs")
    parser.add_argument("--out", type=Path, required=True, help="a folder, for LANG.words.jsonl and LANG.valences.tsv")
    args = parser.parse_args()

    row_of, vectors = read_vectors(args.vectors)
    words = {lang: [row["text"] for row in read_rows(args.words / f"{lang}.jsonl")] for lang in WORDS}
    to_scores = fit_to_posts(args.corpora, row_of, vectors)
    to_valence = fit_to_lexicon(args.lexicon, words["en"], row_of, vectors)
    args.out.mkdir(parents=True, exist_ok=True)
    for lang, own in words.items():
        own_vectors = vectors[[row_of[word] for word in own]]
        write_soft_labels(args.out / f"{lang}.words.jsonl", own, own_vectors @ to_scores)
        valences = own_vectors @ to_valence
        write_valences(args.out / f"{lang}.valences.tsv", own, valences - np.median(valences))


if __name__ == "__main__":
    main()
