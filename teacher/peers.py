"""Measure VADER, TextBlob and fastText on the test sets.

They need an environment of their own: pip install vaderSentiment textblob fasttext-wheel "numpy<2"
"""

import argparse
import random
import re
import tempfile
import time
from pathlib import Path

import fasttext
from textblob import TextBlob
from vaderSentiment.vaderSentiment import SentimentIntensityAnalyzer

from corpus import LABELS, macro_scores, mask_handles_and_links, read_rows

LANGUAGES = ["en", "es", "pt", "it", "de", "fr", "ar"]
# The neutral band that VADER's authors recommend. TextBlob names none, so it gets the same.
NEUTRAL_BAND = 0.05
# The default five epochs leave fastText near chance on the languages with 2,000 posts.
FASTTEXT_LEAST_UPDATES = 200_000


def class_of(polarity):
    return 1 + (polarity >= NEUTRAL_BAND) - (polarity <= -NEUTRAL_BAND)


def spaced_words(text):
    return " ".join(re.findall(r"\w+|[^\w\s]", mask_handles_and_links(text).lower()))


def train_fasttext(folder):
    """Word bigrams on all the training files, with the rarer classes repeated to the size of the largest."""
    rows = [row for path in sorted(folder.glob("*.jsonl.gz")) for row in read_rows(path)]
    by_class = [[row for row in rows if row["label"] == label] for label in LABELS]
    largest = max(map(len, by_class))
    balanced = [members[index % len(members)] for members in by_class for index in range(largest)]
    random.Random(1).shuffle(balanced)
    epochs = max(5, FASTTEXT_LEAST_UPDATES // len(balanced))
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as file:
        file.writelines(f"__label__{row['label']} {spaced_words(row['text'])}\n" for row in balanced)
        file.flush()
        return fasttext.train_supervised(file.name, wordNgrams=2, dim=10, epoch=epochs, thread=1, verbose=0)


def report(name, classify, rows):
    started = time.process_time()
    predicted = classify([row["text"] for row in rows])
    speed = len(rows) / (time.process_time() - started)
    print(name, macro_scores(rows, predicted), f"{speed:.0f} posts a CPU second")


def report_fasttext(corpus):
    model = train_fasttext(corpus / "train")

    def classify(texts):
        labels, _ = model.predict([spaced_words(text) for text in texts])
        return [LABELS.index(label.removeprefix("__label__")) for [label] in labels]

    megabytes = model.get_input_matrix().nbytes / 1e6
    report(f"fastText {corpus.name} ({megabytes:.0f} MB)", classify, read_rows(corpus / "test.jsonl"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path)
    corpora = parser.parse_args().corpora

    english = read_rows(corpora / "en" / "test.jsonl")
    vader = SentimentIntensityAnalyzer()
    report("VADER en", lambda texts: [class_of(vader.polarity_scores(text)["compound"]) for text in texts], english)
    report("TextBlob en", lambda texts: [class_of(TextBlob(text).polarity) for text in texts], english)
    for language in LANGUAGES:
        report_fasttext(corpora / language)


if __name__ == "__main__":
    main()
