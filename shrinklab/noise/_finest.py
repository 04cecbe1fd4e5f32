"""The classical estimate of white noise: the median of the finest wavelet band."""

import math
from collections.abc import Iterator

import numpy as np

from .._dyadic import Shape
from .._validate import Array, dimension
from ._values import Values, interpolated

# The median of |Z| for real and for circular complex Gaussian Z with E|Z|**2 = 1.
_REAL_MEDIAN = 0.6744897501960817
_COMPLEX_MEDIAN = math.sqrt(math.log(2))
_MOST_DIFFERENCES = 2**14
# In fewer samples, noise with heavy tails can pass for a keyed carrier.
_FEWEST_FOR_CARRIERS = 250


def finest_sigma(data: Array, values: Values) -> tuple[float, bool]:
    """The level, and whether it lies below the step of the rounding."""
    if data.size == 1:
        return 0.0, False
    details = finest_details(data)
    if values.flickers:
        # Most details may then be zero, and only their mean square sees the noise.
        small = details[np.abs(details) < 2 * values.step]
        level = math.sqrt(np.mean(small**2)) if small.size > details.size / 2 else math.inf
        if level < 0.6 * values.step and _median(_live(data, details, values.dead)) < values.step:
            return level, True
    return _median(_live(data, details, values.dead)), False


def narrowest_sigma(data: Array, values: Values) -> tuple[float, float]:
    """The level of the noise between edges that lie close, and the c that showed it.

    The filter (1, -c, 1) removes a tone of frequency arccos(c / 2). For c = 2 it removes a line.
    """
    if not (axes := [axis for axis, n in enumerate(data.shape) if n > 2]):
        return math.inf, 2.0
    window = _window(data.shape, round(_MOST_DIFFERENCES ** (1 / len(axes))), values.dead)
    part = data[window].copy()
    # Where interpolated samples prevail, they are the straight pieces of a signal without noise.
    if (filled := interpolated(part, values.step)).mean() < 0.4:
        part[filled] = np.nan
    if values.dead is not None:
        part[values.dead[window]] = np.nan
    differences = part
    for axis in axes:
        differences = np.diff(differences, 2, axis) / math.sqrt(6)
    found = [(level := _of_smallest(differences, values.step), 2.0)]
    if dimension(data.shape) == 1 and np.isfinite(differences).sum() >= _FEWEST_FOR_CARRIERS:
        for c, rest in _without_carriers(part.ravel()):
            keyed = _of_smallest(rest, values.step)
            # Coloured noise also has a filter that weakens it, but leaves no spikes in its output.
            if keyed < 0.6 * min(level, math.sqrt(np.mean(np.abs(rest) ** 2))):
                found.append((keyed, c))
    return min(found)


def _window(shape: Shape, side: int, dead: Array | None) -> tuple[slice, ...]:
    """The middle of the data, or a corner that has fewer dead samples."""
    windows = [
        tuple(slice(start := max(n - side, 0) * k // 2, start + side) for n in shape)
        for k in (1, 0, 2)
    ]
    return min(windows, key=lambda window: 0 if dead is None else round(5 * dead[window].mean()))


def _without_carriers(signal: Array) -> Iterator[tuple[float, Array]]:
    """Likely values of c, each with what its filter leaves.

    Each sample has a c that cancels it. Their weighted median finds one carrier, and their
    quartiles find two that take turns.
    """
    sums, centres = signal[2:] + signal[:-2], signal[1:-1]
    live = ~np.isnan(sums + centres)
    sums, centres = (v[live] - np.mean(v[live]) for v in (sums, centres))
    with np.errstate(all="ignore"):
        ratios = np.clip(np.nan_to_num((sums / centres).real), -2, 2)
    order = np.argsort(ratios)
    totals = np.cumsum(np.abs(centres[order]), dtype=float)
    for c in ratios[order[np.searchsorted(totals, totals[-1] * np.array([0.25, 0.5, 0.75]))]]:
        yield float(c), (sums - c * centres) / math.sqrt(2 + c**2)


def _of_smallest(details: Array, step: float) -> float:
    """The level of the cluster of details around zero."""
    sizes = np.sort(np.abs(details[~np.isnan(details)]))
    if sizes.size < 100:
        return math.inf
    unit = _COMPLEX_MEDIAN if np.iscomplexobj(details) else _REAL_MEDIAN
    level = 5 * sizes[sizes.size // 10]
    for _ in range(8):
        level = max(sizes[np.searchsorted(sizes, 3 * max(level, step)) // 2] / unit, step)
    return float(level)


def _live(data: Array, details: Array, dead: Array | None) -> Array:
    """The details that touch no dead sample. None, if the rest is mere outlines of flat areas."""
    if dead is None:
        return details
    alive = 1 - dead.mean()
    clear = ~finest_details(dead)
    if clear.mean() > alive / 10 and clear.sum() >= 8:
        return details[clear]
    # Between scattered holes only Haar's short filter fits.
    return finest_details(data, 2)[~finest_details(dead, 2) & (alive > 0.3)]


def _median(details: Array) -> float:
    unit = _COMPLEX_MEDIAN if np.iscomplexobj(details) else _REAL_MEDIAN
    return float(np.median(np.abs(details), overwrite_input=True)) / unit if details.size else 0.0


def finest_details(data: Array, taps: int = 4) -> Array:
    """The finest diagonal band, without the ends. For a mask, whether each detail touches it."""
    for axis, length in enumerate(data.shape):
        if length > 1:
            rows = np.moveaxis(data, axis, 0)
            data = np.moveaxis(_high_pass(rows, taps == 2 or length < 4), 0, axis)
    return data


def _high_pass(data: Array, haar: bool) -> Array:
    """The db2 or Haar filter along axis 0. Differences come first, so flat data gives zero."""
    even, odd = data[: len(data) // 2 * 2 : 2], data[1::2]
    if data.dtype == bool:
        touched = even | odd
        return touched if haar else touched[1:] | touched[:-1]
    if haar:
        return (odd - even) / math.sqrt(2)
    within, detail, root = odd - even, even[1:] - odd[:-1], math.sqrt(3)
    detail *= 2 / (root - 1)
    detail += within[1:]
    within *= (root + 1) / (root - 1)
    detail -= within[:-1]
    detail *= (root - 1) / math.sqrt(32)
    return detail
