"""Turn a checkpoint into a folder that `moodwire --model` and label.py can load."""

import argparse
import json
import tempfile
from pathlib import Path

import torch
from transformers import AutoTokenizer

from corpus import LABELS
from network import Teacher
from runtime import quantize_dynamic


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


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--float32", action="store_true", help="do not quantise the weights to 8 bits")
    args = parser.parse_args()

    saved = torch.load(args.checkpoint, mmap=True)
    teacher = Teacher(saved["base"])
    teacher.load_state_dict(saved["weights"], strict=False)
    tokenizer = AutoTokenizer.from_pretrained(saved["base"])
    tokenizer.save_pretrained(args.folder)
    config = {**teacher.encoder.config.to_diff_dict(), "id2label": dict(enumerate(LABELS))}
    (args.folder / "config.json").write_text(json.dumps(config, indent=2))

    if args.float32:
        export_graph(teacher, tokenizer, args.folder / "model.onnx")
        return
    with tempfile.TemporaryDirectory(dir=args.folder) as scratch:
        graph = Path(scratch) / "float32.onnx"
        export_graph(teacher, tokenizer, graph)
        quantize_dynamic(graph, args.folder / "model.onnx", per_channel=True)


if __name__ == "__main__":
    main()
