"""Finds where the noise is missing: a gap that was filled in, or a clean inset.

The floor is read from the quietest patches, so one such place would hide the noise of all others.
"""

from dataclasses import replace

import numpy as np

from .._validate import Array, dimension
from ._channel import GLANCE, read
from ._finest import finest_details
from ._values import Values, inspect

# A block's level over the median block's. Steady noise falls below the first about once in a
# million blocks, and below the second once in a thousand.
_LULL, _FRINGE = 0.3, 0.5
# A lull with less than this share of the level holds no noise of its own.
_SILENT = 0.003


def examine(data: Array) -> Values:
    """What `inspect` finds. Lulls count as dead too, if most of the data has one steady noise."""
    values, signal = inspect(data), dimension(data.shape) == 1
    if data.size < 128:
        return values
    side = {1: 16, 2: 4}.get(sum(n >= 10 for n in data.shape), 3)
    levels = np.sqrt(_in_blocks(np.abs(finest_details(data)) ** 2, side))
    live = np.ones(levels.shape, bool)
    if values.dead is not None:
        live = _in_blocks(finest_details(values.dead), side) == 0
    if live.sum() < 4:
        return values
    typical = np.median(levels[live])
    lulls, quiet = (live & (levels < share * typical) for share in (_LULL, _FRINGE))
    if not lulls.any():
        return values
    low, middle = np.quantile(levels[live & ~quiet], [0.1, 0.5])
    if middle > 1.6 * low:
        return values

    from scipy import ndimage  # slow to load, and most data has no lull

    def without(blocks: Array) -> Values:
        dead = ndimage.maximum_filter(blocks, 3)
        for axis, n in enumerate(data.shape):
            dead = dead.take(np.arange(n) // (2 * side), axis, mode="clip")
        return replace(values, dead=dead if values.dead is None else dead | values.dead)

    masked, within = without(quiet), float(np.median(levels[lulls]))
    rest = read(data, masked, GLANCE)
    level = rest.noise().sigma
    if signal and within < max(_SILENT * typical, values.step / 2):
        return masked if level > 2 * within else values
    if signal and 2 * level**2 > np.var(data):
        # What is most of the data is bursts of signal, however white. The lulls have the noise.
        return without(~quiet) if ndimage.minimum_filter(quiet, 3).sum() >= 4 else values
    # A picture's texture can be as steady as noise, but is not as white.
    hidden = rest.sure > max(0.8 * rest.white, 2 * within)
    return masked if hidden and rest.sure > 1.15 * read(data, values, GLANCE).sure else values


def _in_blocks(values: Array, side: int) -> Array:
    """The means over blocks. What is left over at the far ends is dropped."""
    for axis, n in enumerate(values.shape):
        rows, size = np.moveaxis(values, axis, 0), min(side, n)
        rows = rows[: n - n % size].reshape(-1, size, *rows.shape[1:]).mean(axis=1)
        values = np.moveaxis(rows, 0, axis)
    return values
