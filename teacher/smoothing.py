"""Prepare a teacher for 8-bit arithmetic, by the method of SmoothQuant (Xiao et al. 2023).

A few channels of a RoBERTa's states are far larger than the rest, which leaves the rest only a few of the 256 levels.
Dividing each channel by a factor, and multiplying its weights by the same, evens them out and changes no result.
"""

import torch


class SmoothedLinear(torch.nn.Module):
    def __init__(self, linear, input_peaks):
        super().__init__()
        factors = (input_peaks / linear.weight.abs().amax(0)).sqrt().clamp(min=1e-3)
        linear.weight.mul_(factors)
        self.linear = linear
        self.register_buffer("input_scales", 1 / factors)

    def forward(self, states):
        return self.linear(states * self.input_scales)


@torch.no_grad()
def smooth(teacher, inputs):
    """`inputs` is a batch of typical posts, which shows how large each channel gets."""
    layers = teacher.encoder.encoder
    linears = {name: module for name, module in layers.named_modules() if isinstance(module, torch.nn.Linear)}
    peaks = {}

    def record_peaks(module, arguments):
        peaks[module] = arguments[0].abs().amax((0, 1))

    hooks = [linear.register_forward_pre_hook(record_peaks) for linear in linears.values()]
    teacher(**inputs)
    for hook in hooks:
        hook.remove()
    for name, linear in linears.items():
        layers.set_submodule(name, SmoothedLinear(linear, peaks[linear]))
