"""The first estimate for "nonlocal": the default method in fewer frames, block by block."""

from dataclasses import replace
from itertools import product

import numpy as np

from .._dyadic import depth, octaves
from .._validate import Array
from ..noise import ChannelNoise
from ..transforms import Frame, Patches
from ._auto import auto
from ._progress import Progress
from ._report import BandReport
from ._threads import in_order

# The groups mend what these frames lose against the default's.
_LEVELS, _SIDES, _SHIFTS = 4, (16, 32), 8
# A block has at most this side, and sees as far beyond it as the widest of those frames.
_BLOCK, _MARGIN = 1024, 32

_Cut = tuple[slice, slice]  # what a block sees, and what it fills


def _cuts(length: int) -> list[_Cut]:
    """All blocks see the same length, so that they have the same bands."""
    count = -(-length // _BLOCK)
    seen = min(-(-length // count) + _MARGIN * min(count - 1, 2), length)
    ends = [length * k // count for k in range(count + 1)]
    starts = [min(max(end - _MARGIN, 0), length - seen) for end in ends[:-1]]
    return [(slice(s, s + seen), slice(*ends[k : k + 2])) for k, s in enumerate(starts)]


def first_estimate(
    data: Array, noise: ChannelNoise, progress: Progress
) -> tuple[Array, list[BandReport]]:
    """The reports are means over the blocks."""
    blocks = [tuple(zip(*cuts, strict=True)) for cuts in product(*map(_cuts, data.shape))]
    shape = data[blocks[0][0]].shape
    frames: list[Frame | Patches] = [
        Frame.choose(shape, "swt", "haar", min(depth(shape, None), _LEVELS)),
        *(Patches(shape, side, _SHIFTS) for side in _SIDES if side < max(shape)),
    ]
    if len(blocks) == 1:
        return auto(data.copy(), noise, frames, progress)
    estimate = np.empty_like(data)

    def work(block: tuple[tuple[slice, ...], ...]) -> list[BandReport]:
        seen, filled = block
        result, reports = auto(data[seen].copy(), noise, frames, Progress())
        pairs = zip(seen, filled, strict=True)
        estimate[filled] = result[
            tuple(slice(f.start - s.start, f.stop - s.start) for s, f in pairs)
        ]
        return reports

    found = []
    # With half of the blocks in hand at most, the memory stays in bounds.
    for reports in in_order(work, blocks, len(blocks) // 2):
        found += [reports] if reports else []  # a constant block has none
        progress.advance(1 / len(blocks))
    return estimate, [
        replace(
            lines[0],
            scale=lines[0].scale + octaves(data.shape) - octaves(shape),
            kept=float(np.mean([line.kept for line in lines])),
            weight=float(np.mean([line.weight for line in lines])),
        )
        for lines in zip(*found, strict=True)
    ]
