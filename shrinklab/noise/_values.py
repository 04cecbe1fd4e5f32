"""What the samples' exact values give away: masks, clipping and coarse rounding."""

import math
from dataclasses import dataclass

import numpy as np

from .._validate import Array, dimension

_MOST_SAMPLES = 2**13


@dataclass(frozen=True, eq=False)
class Values:
    """The marks that masking, clipping and rounding have left on one channel."""

    dead: Array | None = None  # samples that carry no noise: flat, bridged, masked or clipped
    fixed: Array | None = None  # those of them that fill an area, and must come back unchanged
    step: float = 0.0  # of the values, if they lie on a lattice
    flickers: bool = False  # whether noise makes them jump by one step and back


def inspect(data: Array) -> Values:
    if data.size < 16:
        return Values()
    # An irrational stride does not fall in step with rows or with a periodic signal.
    picks = np.arange(min(data.size, _MOST_SAMPLES)) * (math.sqrt(5) - 1) / 2 % 1 * data.size
    sample = data.ravel() if data.size <= _MOST_SAMPLES else data.flat[picks.astype(np.intp)]
    levels, counts = np.unique(sample, return_counts=True)
    if counts.max() == 1:
        return Values(bridged if (bridged := _bridged(data, 0.0)).any() else None)
    # A fill value or a limit of the range is far more frequent than the values next to it.
    beside = np.maximum(np.append(counts[1:], 0), np.append(0, counts[:-1]))
    frequent = levels[(counts > 4 * beside + 4) & (counts > sample.size / 200)]
    flat, stuck = _flat(data), np.isin(data, frequent)
    step = _step(levels)
    flickers = step > 0 and len(levels) > 2 and _flickers(data, step)
    dead, fixed = flat | stuck | _bridged(data, step), flat & stuck
    return Values(dead if dead.any() else None, fixed if fixed.any() else None, step, flickers)


def _flat(data: Array) -> Array:
    """The samples in a box of equal values, too large to come about by chance."""
    side = {1: 16, 2: 4}.get(dimension(data.shape), 3)
    sides = [min(side, n) for n in data.shape]
    corners = np.ones(data.shape, bool)
    for axis, side in enumerate(sides):
        data, corners = np.moveaxis(data, axis, 0), np.moveaxis(corners, axis, 0)
        count = len(data) - side + 1
        run = corners[:count].copy()
        for k in range(1, side):
            run &= corners[k : k + count] & (data[k : k + count] == data[:count])
        data, corners = np.moveaxis(data[:count], 0, axis), np.moveaxis(run, 0, axis)
    flat = np.pad(corners, [(0, side - 1) for side in sides])
    for axis, side in enumerate(sides if corners.any() else ()):
        view = np.moveaxis(flat, axis, 0)
        for _ in range(side - 1):
            view[1:] |= view[:-1].copy()
    return flat


def interpolated(data: Array, step: float) -> Array:
    """The samples of a signal that are the mean of their neighbours, by more than chance."""
    found = np.zeros(data.shape, bool)
    if dimension(data.shape) == 1:
        bends = np.abs(np.diff(data.ravel(), 2))
        rounding = max(4 * float(np.finfo(data.dtype).eps * np.abs(data).max()), 1.5 * step)
        exact, near = bends <= rounding, bends <= 10 * rounding
        # Between the gaps there must be noise, and not just the corners of a staircase.
        rough = np.sum(~(exact[:-2] | near[1:-1] | exact[2:]))
        if 3 * np.sum(near & ~exact) < np.sum(~near) < 3 * rough:
            found.ravel()[1:-1] = exact
    return found


def _bridged(data: Array, step: float) -> Array:
    """Runs of three or more of those: gaps that were bridged by a line."""
    found = interpolated(data, step)
    if not found.any():
        return found
    runs = np.convolve(found.ravel(), np.ones(3, np.int8), "same") == 3
    return np.convolve(runs, np.ones(3, bool), "same").reshape(data.shape)


def _step(levels: Array) -> float:
    if len(levels) < 2 or np.iscomplexobj(levels):
        return 0.0
    gaps = np.diff(levels.astype(float))
    step = float(gaps.min())
    if step < 1e-12 * gaps.max():
        return 0.0
    return step if np.abs(gaps / step - np.round(gaps / step)).mean() < 0.02 else 0.0


def _flickers(data: Array, step: float) -> bool:
    """Whether lone samples often stand a step above their neighbours, and often a step below."""
    inner = [slice(1, -1) if n > 2 else slice(None) for n in data.shape]
    centre = data[tuple(inner)]
    up, down = np.ones((2, *centre.shape), bool)
    for axis in (axis for axis, n in enumerate(data.shape) if n > 2):
        for side in (slice(2, None), slice(-2)):
            jump = centre - data[(*inner[:axis], side, *inner[axis + 1 :])]
            near = np.abs(jump) < 1.5 * step
            up &= near & (jump > 0)
            down &= near & (jump < 0)
    return min(up.mean(), down.mean()) > 0.004 ** math.sqrt(dimension(data.shape))
