"""Print what PyTorch makes of the posts on standard input, to check the TypeScript path against."""

import argparse
import json
import sys

import torch
from transformers import AutoModel, AutoModelForSequenceClassification, AutoTokenizer

from corpus import mask_handles_and_links
from label import MAX_TOKENS


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("model", help="Hugging Face name or folder of a PyTorch classifier")
    parser.add_argument("--encoder", action="store_true", help="it has no head: use three numbers of its first state")
    args = parser.parse_args()

    tokenizer = AutoTokenizer.from_pretrained(args.model)
    model = (AutoModel if args.encoder else AutoModelForSequenceClassification).from_pretrained(args.model)
    for line in sys.stdin:
        text = json.loads(line)["text"]
        inputs = tokenizer(mask_handles_and_links(text), truncation=True, max_length=MAX_TOKENS, return_tensors="pt")
        with torch.no_grad():
            output = model(**inputs)
        logits = output.last_hidden_state[0, 0, :3] if args.encoder else output.logits[0]
        outputs = [round(probability, 7) for probability in logits.softmax(0).tolist()]
        print(json.dumps({"text": text, "outputs": outputs}, ensure_ascii=False))


if __name__ == "__main__":
    main()
