"""Append a teacher's probabilities for posts to a file. Posts already there are skipped, so it resumes."""

import argparse
import itertools
import json
import time
from pathlib import Path

import numpy as np
from tokenizers import Tokenizer

from corpus import LABELS, mask_handles_and_links, read_rows, wording
from runtime import InferenceSession, SessionOptions

MAX_TOKENS = 128
BATCH_SIZE = 16
POSTS_PER_WRITE = 1024


class ExportedTeacher:
    def __init__(self, folder, threads):
        options = SessionOptions()
        options.intra_op_num_threads = threads
        self.session = InferenceSession(folder / "model.onnx", options)
        self.tokenizer = Tokenizer.from_file(str(folder / "tokenizer.json"))
        self.tokenizer.no_padding()
        self.tokenizer.enable_truncation(MAX_TOKENS)

    def probabilities(self, texts):
        ids = [self.tokenizer.encode(mask_handles_and_links(text)).ids for text in texts]
        order = sorted(range(len(ids)), key=lambda index: len(ids[index]))
        logits = np.empty((len(ids), len(LABELS)))
        # Posts of one length need no padding.
        for _, same_length in itertools.groupby(order, key=lambda index: len(ids[index])):
            while batch := list(itertools.islice(same_length, BATCH_SIZE)):
                input_ids = np.array([ids[index] for index in batch], dtype=np.int64)
                inputs = {"input_ids": input_ids, "attention_mask": np.ones_like(input_ids)}
                logits[batch] = self.session.run(None, inputs)[0]
        odds = np.exp(logits - logits.max(1, keepdims=True))
        return odds / odds.sum(1, keepdims=True)


def resume(path):
    """The texts already labelled. A line cut short by an interruption is dropped."""
    if not path.exists():
        return set()
    with path.open("rb+") as file:
        file.truncate(file.read().rfind(b"\n") + 1)
    return {row["text"] for row in read_rows(path)}


def soft_label_line(text, probabilities):
    by_label = dict(zip(LABELS, probabilities.round(4).tolist()))
    return json.dumps({"text": text, "probabilities": by_label}, ensure_ascii=False) + "\n"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="made by export.py")
    parser.add_argument("posts", type=Path, nargs="+", help="JSON Lines with `text`, most useful first")
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--held-out", type=Path, nargs="+", default=[], help="dev and test sets, never to be labelled")
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()

    teacher = ExportedTeacher(args.folder, args.threads)
    done = resume(args.out)
    texts = dict.fromkeys(row["text"] for path in args.posts for row in read_rows(path))
    held_out = {wording(row["text"]) for path in args.held_out for row in read_rows(path)}
    pending = [text for text in texts if text not in done and wording(text) not in held_out]
    for start in range(0, len(pending), POSTS_PER_WRITE):
        chunk = pending[start : start + POSTS_PER_WRITE]
        lines = "".join(map(soft_label_line, chunk, teacher.probabilities(chunk)))
        with args.out.open("a", encoding="utf-8") as out:
            out.write(lines)
        print(f"{start + len(chunk)} of {len(pending)} posts, {time.process_time():.0f} CPU s")


if __name__ == "__main__":
    main()
