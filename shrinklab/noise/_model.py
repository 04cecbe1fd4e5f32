"""The noise of all the data: measured once, and then only asked."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _channels, _validate
from .._validate import Array
from ._channel import GLANCE, STUDY, Reading, read
from ._colour import in_colour
from ._counts import anscombe, inverse_anscombe, looks_like_counts
from ._lulls import examine
from ._spectrum import ChannelNoise, pooled

KINDS = ("white", "auto", "correlated", "poisson")


@dataclass(frozen=True, eq=False)
class NoiseModel:
    """The noise of each working channel, and the way back from those to the data."""

    kind: str  # "white", "correlated" or "poisson"
    channels: Sequence[ChannelNoise]
    unit: float  # of the working channels
    sigma: float  # over all of the data's channels, in its units
    mixing: Array | None = None  # takes the data's channels to the working ones
    gain: float = 1.0  # of one count
    fixed: dict[int, Array] = field(default_factory=dict)  # what holds no noise, by channel
    doubt: str = ""  # how the data contradicts the kind that was asked for

    def restore(self, working: Array, original: Array) -> Array:
        """Take working channels, which may be overwritten, back to the data's."""
        if self.mixing is not None:
            working = _channels.mix(np.linalg.inv(self.mixing), working)
        working *= self.unit
        if self.kind == "poisson":
            working = inverse_anscombe(working) * self.gain
        for index, places in self.fixed.items():
            np.copyto(working[index], original[index], where=places)
        return working

    def working(self, channels: Array) -> Array:
        """The data's channels as a new array, in which the noise is as `channels` describes it."""
        if self.kind == "poisson":
            channels = anscombe(channels / self.gain)
        channels = channels / self.unit
        return channels if self.mixing is None else _channels.mix(self.mixing, channels)


def estimate_sigma(data: ArrayLike, *, channel_axis: int | None = None) -> float:
    r"""Standard deviation of white Gaussian noise in the data. See :ref:`own-data-noise`.

    .. math:: \hat\sigma = \operatorname{median}|c_\gamma| \,/\, 0.6745

    The :math:`c_\gamma` are the finest diagonal wavelet coefficients that reach neither past an
    edge nor into a flat, masked, clipped or filled area. Where a tone fills that band, the level
    is that of the spectrum around the tone. For coarsely rounded data it includes the rounding. For
    complex data :math:`\sigma^2` is the mean squared modulus of the noise. With `channel_axis`
    the result is the root mean square over the channels. Texture at the finest scale raises it.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> round(estimate_sigma(np.arange(40_000) + rng.normal(0, 3, 40_000)), 1)
    3.0
    """
    channels = _channels.channels_first(_validate.samples(data), channel_axis, data)
    unit = _unit(channels)
    scaled = (channel / unit for channel in channels)
    return unit * pooled([read(channel, examine(channel), GLANCE).white for channel in scaled])


def measure(channels: Array, kind: str, sigma: float | None) -> NoiseModel:
    """The model of the noise of this kind in `channels`, which run along the first axis."""
    _validate.choice(kind, "noise", KINDS)
    if sigma is not None and kind != "white":
        reason = {"poisson": "follows from the counts", "correlated": "is measured in each band"}
        raise ValueError(
            f"sigma cannot be given for {kind} noise, whose level {reason.get(kind, 'is measured')}"
        )
    if sigma is not None:
        return _known(channels, "white", _validate.nonnegative(sigma, "sigma"))
    if kind == "poisson":
        return _known(channels, kind, 1.0)
    unit = _unit(channels)
    scaled = channels / unit
    values = [examine(channel) for channel in scaled]
    step = min(found.step for found in values)
    counts = step > 0 and all(looks_like_counts(channel, step) for channel in scaled)
    if counts and kind == "auto":
        return _known(channels, "poisson", 1.0, step * unit)

    colour, mixing = _channels.is_colour(scaled), None
    budget = GLANCE if colour or kind == "white" else STUDY
    readings = plain = [
        read(channel, found, budget, asserted=kind == "correlated")
        for channel, found in zip(scaled, values, strict=True)
    ]
    best = [reading.noise() for reading in readings]
    if colour:
        mixing, readings, best = in_colour(scaled, values, plain, kind)
    if kind == "white":
        noises = [ChannelNoise(reading.white) for reading in readings]
    else:
        coverage = 1 - min(0 if found.dead is None else found.dead.mean() for found in values)
        coverage = 1 if any(reading.rounded for reading in plain) else coverage
        noises = [replace(noise, tentative=True, coverage=coverage) for noise in best]
    sigmas = [noise.sigma for noise in noises]
    if mixing is not None:
        sigmas = np.sqrt(np.linalg.inv(mixing) ** 2 @ np.square(sigmas)).tolist()
    coloured = kind == "correlated" or any(noise.colour is not None for noise in noises)
    return NoiseModel(
        kind="correlated" if coloured else "white",
        channels=noises,
        unit=unit,
        sigma=unit * pooled(sigmas),
        mixing=mixing,
        fixed={
            k: found.fixed
            for k, (found, reading) in enumerate(zip(values, plain, strict=True))
            if found.fixed is not None and not reading.rounded
        },
        doubt=_doubt(readings, best, counts) if kind == "white" else "",
    )


def _known(channels: Array, kind: str, sigma: float, gain: float = 1.0) -> NoiseModel:
    """The model for a level that is given. A constant channel has no noise even so."""
    varies = [bool((channel != channel.flat[0]).any()) for channel in channels]
    unit = _unit(anscombe(channels / gain) if kind == "poisson" else channels)
    return NoiseModel(
        kind=kind,
        channels=[ChannelNoise(sigma / unit * noisy) for noisy in varies],
        unit=unit,
        sigma=sigma,
        mixing=_channels.OPPONENT if _channels.is_colour(channels) and all(varies) else None,
        gain=gain,
        fixed={k: np.ones((), bool) for k, noisy in enumerate(varies) if not noisy},
    )


def _unit(channels: Array) -> float:
    """Dividing by a power of two is exact, and keeps squares of huge or tiny data in range."""
    largest = max(np.abs(channels).max(), np.finfo(channels.dtype).tiny)
    return 2.0 ** (math.frexp(float(largest))[1] - 1)


def _doubt(readings: list[Reading], best: list[ChannelNoise], counts: bool) -> str:
    """How the data plainly contradicts the model of white noise, if it does."""
    white = pooled([reading.white for reading in readings])
    found = pooled([noise.sigma for noise in best])
    if counts:
        return "the noise grows with the signal, as that of counts does"
    if found > 2 * white:
        return "the noise is correlated, and most of it will stay"
    if white > 2 * found and any(reading.sloping for reading in readings):
        return "the finest detail is not white: it is texture, or correlated noise"
    return ""
