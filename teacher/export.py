"""Turn a checkpoint into a folder that `moodwire --model` and label.py can load."""

import argparse
import json
import random
import tempfile
from pathlib import Path

import torch
from transformers import AutoTokenizer

from corpus import LABELS, mask_handles_and_links, read_rows
from network import Teacher
from runtime import quantize_dynamic
from smoothing import smooth

CALIBRATION_POSTS = 48


def export_graph(teacher, tokenizer, path):
    # Texts of unlike length, so that the traced graph keeps its padding mask.
    example = tokenizer(["short", "a rather longer example"], padding=True, return_tensors="pt")
    names = ["input_ids", "attention_mask"]
    torch.onnx.export(
        teacher.eval(),
        tuple(example[name] for name in names),
        path,
        input_names=names,
        output_names=["logits"],
        dynamic_axes={**{name: {0: "posts", 1: "tokens"} for name in names}, "logits": {0: "posts"}},
        opset_version=17,
        dynamo=False,
    )


def calibration_batch(paths, tokenizer):
    rows = [row for path in paths for row in read_rows(path)]
    texts = [mask_handles_and_links(row["text"]) for row in random.Random(1).choices(rows, k=CALIBRATION_POSTS)]
    return tokenizer(texts, padding=True, truncation=True, max_length=48, return_tensors="pt")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--int8", type=Path, nargs="+", metavar="POSTS", help="quantise, calibrating on these files")
    args = parser.parse_args()

    saved = torch.load(args.checkpoint, mmap=True)
    teacher = Teacher(saved["base"])
    teacher.load_state_dict(saved["weights"], strict=False)
    tokenizer = AutoTokenizer.from_pretrained(saved["base"])
    tokenizer.save_pretrained(args.folder)
    config = {**teacher.encoder.config.to_diff_dict(), "id2label": dict(enumerate(LABELS))}
    (args.folder / "config.json").write_text(json.dumps(config, indent=2))

    if not args.int8:
        export_graph(teacher, tokenizer, args.folder / "model.onnx")
        return
    smooth(teacher, calibration_batch(args.int8, tokenizer))
    with tempfile.TemporaryDirectory(dir=args.folder) as scratch:
        graph = Path(scratch) / "float32.onnx"
        export_graph(teacher, tokenizer, graph)
        quantize_dynamic(graph, args.folder / "model.onnx", per_channel=True)


if __name__ == "__main__":
    main()
