"""Fine-tune a teacher. Run the same command again to resume from its last checkpoint."""

import argparse
import itertools
import json
import random
import time
from pathlib import Path

import torch
from transformers import AutoTokenizer

from corpus import LABELS, macro_scores, mask_handles_and_links, read_rows
from network import HAS_BFLOAT16, Teacher

BATCH_SIZE = 24
BATCHES_PER_POOL = 24
MAX_TOKENS = 64
WARMUP_STEPS = 40
CHECKPOINT_STEPS = 100


def shuffled_forever(rows, rng):
    while True:
        yield from rng.sample(rows, len(rows))


def balanced_rows(corpora, shares, rng):
    """Draw each file by its share, and the classes within a file equally."""
    streams, weights = [], []
    for name, share in shares.items():
        rows = read_rows(corpora / name)
        for label in LABELS:
            if members := [row for row in rows if row["label"] == label]:
                streams.append(shuffled_forever(members, rng))
                weights.append(share)
    while True:
        yield next(rng.choices(streams, weights)[0])


def batches_by_length(rows, tokenizer):
    """Group rows of like length, so that little work goes to padding."""
    texts = [mask_handles_and_links(row["text"]) for row in rows]
    ids = tokenizer(texts, truncation=True, max_length=MAX_TOKENS)["input_ids"]
    order = sorted(range(len(rows)), key=lambda index: len(ids[index]))
    for start in range(0, len(order), BATCH_SIZE):
        chosen = order[start : start + BATCH_SIZE]
        inputs = tokenizer.pad({"input_ids": [ids[index] for index in chosen]}, return_tensors="pt")
        yield inputs, [rows[index] for index in chosen]


def training_batches(corpora, recipe, tokenizer):
    rng = random.Random(1)
    rows = balanced_rows(corpora, recipe["shares"], rng)
    while True:
        pool = list(itertools.islice(rows, BATCH_SIZE * BATCHES_PER_POOL))
        yield from rng.sample(list(batches_by_length(pool, tokenizer)), BATCHES_PER_POOL)


def forward(teacher, inputs):
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        return teacher(**inputs).float()


@torch.no_grad()
def evaluate(teacher, tokenizer, rows):
    seen, predicted = [], []
    for inputs, batch in batches_by_length(rows, tokenizer):
        seen += batch
        predicted += forward(teacher, inputs).argmax(1).tolist()
    return macro_scores(seen, predicted)


def save_checkpoint(path, state):
    partial = path.with_suffix(".partial")
    torch.save(state, partial)
    partial.replace(path)


def train(teacher, batches, recipe, checkpoint, minutes):
    parameters = teacher.trained_parameters()
    optimizer = torch.optim.AdamW(parameters.values(), betas=(0.9, 0.98), fused=True)
    step, progress = 0, 0.0
    if checkpoint.exists():
        saved = torch.load(checkpoint)
        teacher.load_state_dict(saved["weights"], strict=False)
        optimizer.load_state_dict(saved["optimizer"])
        step, progress = saved["step"], saved["progress"]
    batches = itertools.islice(batches, step, None)
    started, resumed_at, losses = time.monotonic(), progress, []
    while progress < 1:
        rate = recipe["learningRate"] * min((step + 1) / WARMUP_STEPS, 1, 1.25 * (1 - progress))
        optimizer.param_groups[0]["lr"] = rate
        inputs, rows = next(batches)
        targets = torch.tensor([LABELS.index(row["label"]) for row in rows])
        loss = torch.nn.functional.cross_entropy(forward(teacher, inputs), targets)
        loss.backward()
        torch.nn.utils.clip_grad_norm_(parameters.values(), 1.0)
        optimizer.step()
        optimizer.zero_grad()
        step += 1
        losses.append(loss.item())
        # The schedule follows posts or the clock, whichever is ahead, so a slow run still anneals.
        time_used = (time.monotonic() - started) / (60 * minutes)
        by_clock = resumed_at + (1 - resumed_at) * time_used
        progress = max(progress + BATCH_SIZE / recipe["posts"], by_clock)
        if step % 20 == 0:
            mean_loss = sum(losses[-20:]) / len(losses[-20:])
            print(f"{step * BATCH_SIZE} posts, {progress:.0%}, loss {mean_loss:.3f}, {time.process_time():.0f} CPU s")
        if step % CHECKPOINT_STEPS == 0 or progress >= 1:
            state = {"weights": parameters, "optimizer": optimizer.state_dict(), "step": step, "progress": progress}
            save_checkpoint(checkpoint, {**state, "base": recipe["base"]})


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("recipe", type=Path, help="english.json, multilingual.json or your own")
    parser.add_argument("--corpora", type=Path, required=True, help="folder that the recipe's files are in")
    parser.add_argument("--checkpoint", type=Path, required=True, help="file to save to and resume from")
    parser.add_argument("--minutes", type=float, default=float("inf"), help="finish within this time")
    parser.add_argument("--threads", type=int, default=1)
    args = parser.parse_args()

    torch.set_num_threads(args.threads)
    torch.manual_seed(1)
    recipe = json.loads(args.recipe.read_text())
    tokenizer = AutoTokenizer.from_pretrained(recipe["base"])
    teacher = Teacher(recipe["base"])
    teacher.freeze_bottom(recipe["frozenLayers"])
    train(teacher, training_batches(args.corpora, recipe, tokenizer), recipe, args.checkpoint, args.minutes)
    for language in recipe["languages"]:
        print(language, "dev", evaluate(teacher, tokenizer, read_rows(args.corpora / language / "dev.jsonl")))


if __name__ == "__main__":
    main()
