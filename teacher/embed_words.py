"""Give every word of vocabulary.py a vector that means the same in all languages. It resumes where it stopped."""

import argparse
import itertools
from pathlib import Path

import numpy as np
import torch
from transformers import AutoModel, AutoTokenizer

from corpus import read_rows
from network import HAS_BFLOAT16

ENCODER = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
BATCH_SIZE = 128
WORDS_PER_FILE = 8192


@torch.inference_mode()
def embed(encoder, ids):
    vectors = np.empty((len(ids), encoder.config.hidden_size), dtype=np.float16)
    order = sorted(range(len(ids)), key=lambda index: len(ids[index]))
    for _, same_length in itertools.groupby(order, key=lambda index: len(ids[index])):
        while batch := list(itertools.islice(same_length, BATCH_SIZE)):
            states = encoder(input_ids=torch.tensor([ids[index] for index in batch])).last_hidden_state
            vectors[batch] = states.float().mean(1).numpy()
    return vectors


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", type=Path, help="the folder that vocabulary.py wrote")
    parser.add_argument("--out", type=Path, required=True, help="a folder")
    args = parser.parse_args()

    args.out.mkdir(parents=True, exist_ok=True)
    done = {word for path in args.out.glob("*.npz") for word in np.load(path)["words"].tolist()}
    # The commonest words of every language come first.
    ranks = itertools.zip_longest(*map(read_rows, sorted(args.words.glob("*.jsonl"))))
    words = dict.fromkeys(row["text"] for rank in ranks for row in rank if row)
    pending = [word for word in words if word not in done]

    tokenizer = AutoTokenizer.from_pretrained(ENCODER)
    precision = torch.bfloat16 if HAS_BFLOAT16 else torch.float32
    encoder = AutoModel.from_pretrained(ENCODER, add_pooling_layer=False).to(precision).eval()
    for start in range(0, len(pending), WORDS_PER_FILE):
        chunk = pending[start : start + WORDS_PER_FILE]
        with (args.out / "unfinished").open("wb") as file:
            np.savez(file, words=chunk, vectors=embed(encoder, tokenizer(chunk).input_ids))
        (args.out / "unfinished").rename(args.out / f"{len(done) + start}.npz")
        print(f"{start + len(chunk)} of {len(pending)} words")


if __name__ == "__main__":
    main()
