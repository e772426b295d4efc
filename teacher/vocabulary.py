"""List each language's commonest words, for embed_words.py."""

import argparse
import json
import re
from collections import Counter
from pathlib import Path

from spellchecker import SpellChecker

from corpus import read_rows

WORDS = {"en": 18_000, "es": 18_000, "pt": 18_000, "it": 18_000, "de": 18_000, "fr": 18_000, "ar": 28_000}
NOT_WORDS = re.compile(r"https?\S*|@\w+|[\u064b-\u065f\u0640]")
HASHTAG_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")
TOKEN = re.compile(r"[^\W\d_]{2,24}(?:'[tsmd]\b|'(?:re|ve|ll)\b)?")
# A word in one post may be a slip, so it ranks with the dictionary's rare words.
DISCOUNT = 0.9


def words_of(text):
    return TOKEN.findall(HASHTAG_JOINT.sub(" ", NOT_WORDS.sub("", text)).replace("’", "'").lower())


def shares(counts):
    total = sum(counts.values())
    return Counter({word: count / total for word, count in counts.items()})


def commonest_words(corpora, lang):
    """From the training and unlabelled posts, and from a dictionary for what so few posts lack."""
    in_posts = Counter()
    for path in sorted((corpora / lang).glob("train/*")) + sorted((corpora / lang).glob("unlabelled.*")):
        for row in read_rows(path):
            in_posts.update(words_of(row["text"]))
    dictionary = SpellChecker(language=lang).word_frequency.dictionary
    in_dictionary = {word: count for word, count in dictionary.items() if TOKEN.fullmatch(word)}
    ranked = shares({word: count - DISCOUNT for word, count in in_posts.items()}) + shares(in_dictionary)
    return [word for word, _ in ranked.most_common(WORDS[lang])]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    parser.add_argument("--out", type=Path, required=True, help="a folder, for one JSON Lines file a language")
    args = parser.parse_args()

    args.out.mkdir(parents=True, exist_ok=True)
    for lang in WORDS:
        lines = [json.dumps({"text": word}, ensure_ascii=False) + "\n" for word in commonest_words(args.corpora, lang)]
        (args.out / f"{lang}.jsonl").write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
