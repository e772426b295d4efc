"""The teacher: a pretrained encoder with a linear head."""

import torch
from transformers import AutoModel

from corpus import LABELS

# A processor without bfloat16 instructions imitates them, seven times slower than it does float32.
HAS_BFLOAT16 = any(torch.cpu.get_capabilities().get(name) for name in ["avx512_bf16", "amx_bf16", "bf16"])


class Teacher(torch.nn.Module):
    def __init__(self, base):
        super().__init__()
        # Dropout is slow on a CPU, and a run of one or two epochs has little time to overfit.
        self.encoder = AutoModel.from_pretrained(
            base,
            add_pooling_layer=False,
            hidden_dropout_prob=0.0,
            attention_probs_dropout_prob=0.0,
            # The fused kernel is slower on texts as short as posts.
            attn_implementation="eager",
        )
        self.head = torch.nn.Linear(self.encoder.config.hidden_size, len(LABELS))

    def forward(self, input_ids, attention_mask):
        states = self.encoder(input_ids=input_ids, attention_mask=attention_mask).last_hidden_state
        # The mean is informative from the first step; the first token's state has to be learned.
        mask = attention_mask.unsqueeze(-1).to(states.dtype)
        return self.head((states * mask).sum(1) / mask.sum(1))

    def freeze_bottom(self, layers):
        self.encoder.embeddings.requires_grad_(False)
        self.encoder.encoder.layer[:layers].requires_grad_(False)

    def trained_parameters(self):
        return {name: value for name, value in self.named_parameters() if value.requires_grad}
