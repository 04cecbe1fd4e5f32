"""Measures the noise of channels one by one."""

import math
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from .._validate import Array, dimension
from ._evidence import Evidence, trough, weigh, white_power
from ._finest import finest_sigma, narrowest_sigma
from ._spectrum import ChannelNoise
from ._survey import Floor, survey
from ._values import Values

# How many samples each window looks at: to test a level, and to measure a spectrum.
GLANCE, STUDY = 2**15, 2**19
# What passes of correlated noise in a picture is a blotch, not a speck, so it is treated as this
# much stronger where the user vouches for it.
_ASSERTED_MARGIN = 1.25


@dataclass(frozen=True, eq=False)
class Reading:
    """What one channel shows. Powers are in units of ``unit**2``."""

    white: float  # the level of the noise, if it is white
    sure: float = 0.0  # the level of the white noise for which there is evidence
    rounded: bool = False  # whether the noise is smaller than the step of the values
    unit: float = 1.0
    floor: Floor | None = None
    evidence: Evidence | None = None
    margin: float = 1.0
    sloping: bool = False  # whether the finest detail is plainly not white

    def noise(self) -> ChannelNoise:
        """The noise for which there is evidence."""
        if not (self.floor and self.evidence and self.evidence.factor):
            return ChannelNoise(self.sure)
        white = (self.sure / self.unit) ** 2
        power = np.maximum(self.evidence.factor * self.evidence.power, white)
        total = self.floor.total(power)
        if total < 1.3 * white:
            return ChannelNoise(self.sure)
        return ChannelNoise(self.unit * total**0.5, power / total, self.floor.grid, self.margin)

    @property
    def fineness(self) -> float:
        """The mean frequency of the spectrum."""
        assert self.floor and self.evidence
        power = self.evidence.power
        return self.floor.total(power * self.floor.radius) / self.floor.total(power)

    @property
    def strength(self) -> float:
        """The level of the whole spectrum, whatever the evidence."""
        if not (self.floor and self.evidence):
            return self.white
        return self.unit * math.sqrt(self.floor.total(self.evidence.power))


def read(data: Array, values: Values, budget: int, asserted: bool = False) -> Reading:
    """With `asserted`, the user has said that the noise is correlated."""
    median, rounded = finest_sigma(data, values)
    floor = survey(data, values.dead, median, budget) if median > 0 else None
    if floor is None:
        return Reading(median, median if rounded else 0.0, rounded)
    # A tone raises the median, but only one cell of the floor.
    radius = floor.radius / floor.radius.max()
    ceiling = min(floor.ceiling(radius > 0.6), floor.ceiling(radius <= 0.6))
    white = median * math.sqrt(ceiling) if ceiling < 0.8 and not rounded else median
    narrowest, c = (math.inf, 2.0) if rounded else narrowest_sigma(data, values)
    between_edges = dimension(data.shape) == 1 and narrowest < 0.3 * white
    if narrowest < 0.6 * white:
        white = narrowest
    sample = data[tuple(slice(None, None, 1 + 2 * (n // 512)) for n in data.shape)]
    spread = float(np.std(sample.astype(np.result_type(sample, float))))
    variance = min(max(spread / median, 1e-9), 1e100) ** 2
    power, sloping = white_power(floor, variance)
    sure = white if rounded or between_edges else min(white, median * math.sqrt(power))
    riddled = values.dead is not None and values.dead.mean() > 0.4 and 4 < power < math.inf
    if riddled and not (rounded or between_edges):
        sure = 0.0  # scattered holes fill every patch, so nothing shows whether this is texture
    if dimension(data.shape) == 1 and not rounded:
        sure = min(sure, median * math.sqrt(trough(floor)))
    evidence = weigh(floor, variance, asserted)
    # Edges that lie close fill the floor of every window, and leave gaps between samples even so.
    # So does JPEG, but its gaps hold nothing except the rounding.
    least = median * (0.65 if dimension(data.shape) == 1 else 0.5)
    gaps = evidence and narrowest < least * _in_filter(floor, evidence.power, c)
    if evidence and gaps and (dimension(data.shape) == 1 or narrowest > 1.5 * values.step):
        evidence = replace(evidence, factor=0.0, shape=0.0)
    margin = _ASSERTED_MARGIN if asserted and dimension(data.shape) > 1 else 1.0
    return Reading(white, sure, rounded, median, floor, evidence, margin, sloping and not rounded)


def _in_filter(floor: Floor, power: Array, c: float) -> float:
    """The level of noise with this spectrum after the filter (1, -c, 1), scaled to norm 1."""
    axes = [
        (2 * np.cos(np.pi * f) - c) ** 2 / (2 + c**2) if len(f) > 2 else 1 + 0 * f
        for f in floor.grid
    ]
    return math.sqrt(floor.total(power * reduce(np.multiply.outer, axes)))
