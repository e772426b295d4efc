"""Reading posts and scoring predictions, shared by every step of the recipe."""

import gzip
import json
import re
from pathlib import Path

import numpy as np

LABELS = ["negative", "neutral", "positive"]


def read_rows(path):
    opener = gzip.open if Path(path).suffix == ".gz" else open
    with opener(path, "rt", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines if line.strip()]


def mask_handles_and_links(text):
    """Must match shared/model/onnx/mask.ts, which prepares posts when serving."""
    text = re.sub(r"https?://\S+", "http", text)
    text = re.sub(r"(?<![A-Za-z0-9_])@[A-Za-z0-9_]+", "@user", text)
    return " ".join(text.split())


def wording(text):
    """What copies of a post share: its letters and digits, without case, handles, links or a retweet mark."""
    words = re.sub(r"^rt\b|@user|http", "", mask_handles_and_links(text).lower())
    return re.sub(r"[\W_]", "", words) or text


def macro_scores(rows, predicted):
    """Macro recall and macro F1, in percent."""
    actual = np.array([LABELS.index(row["label"]) for row in rows])
    confusion = np.zeros((len(LABELS), len(LABELS)))
    np.add.at(confusion, (actual, np.asarray(predicted)), 1)
    hits = confusion.diagonal()
    recall = hits / confusion.sum(1)
    f1 = 2 * hits / (confusion.sum(0) + confusion.sum(1))
    return {"recall": round(100 * float(recall.mean()), 1), "f1": round(100 * float(f1.mean()), 1)}
