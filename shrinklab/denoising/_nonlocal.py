"""The method "nonlocal": damp groups of similar patches in the singular vectors of a pilot.

Each step is explained in :ref:`singular-values-method`.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._validate import Array
from ..noise import ChannelNoise, NoiseModel
from ._auto import _tempered, auto, choose_frames
from ._groups import Groups, Tile, tiles
from ._pilot import first_estimate
from ._progress import Progress
from ._report import BandReport
from ._threads import in_order


@dataclass(frozen=True)
class Pass:
    """The constants of one pass. A share s stands for the pilot plus s times what it removed."""

    side: int  # of a patch
    size: int  # of a group
    step: int  # between reference patches
    reach: int  # of the search
    matched: float  # the share that is searched: what was removed holds faint texture
    detail: float  # the share that gives the singular vectors
    share: float  # the share that is denoised
    ridge: float  # the noise counts this much in the singular vectors


WHITE = (
    Pass(8, 24, 8, 13, matched=0.4, detail=0.08, share=1, ridge=0.75),
    Pass(6, 32, 5, 10, matched=0.45, detail=0, share=1, ridge=0.95),
)
CORRELATED = (Pass(8, 32, 6, 6, matched=0.5, detail=0, share=0.7, ridge=1.5),)
# The noise counts this much in a group's mean.
_MEAN_DAMPING = 0.55
_SMALLEST = 16
# The data's range over the noise, up to which single precision can invert and can find groups.
_SINGLE, _MATCHED = 30, 3e3
# If the pilot removes less than this share of noise that is in doubt, groups can only do harm.
_DENSE = 0.1
# Noise with this many times its mean power at frequency 0 looks alike in all patches of a group.
_BLOTCHY = 13
# A thread's tile takes as much memory as ten times this many bytes of data.
_PER_THREAD = 3 * 2**20


def check_picture(channels: Array, **frame: object) -> None:
    """Refuse what the method is not made for."""
    for name, value in frame.items():
        if value is not None:
            raise ValueError(
                f'"nonlocal" finds its own bases, so {name} cannot be given, got {value!r}'
            )
    sides = [n for n in channels.shape[1:] if n > 1]
    if len(sides) != 2 or min(sides) < _SMALLEST:
        raise ValueError(
            f'"nonlocal" needs a picture of at least {_SMALLEST} x {_SMALLEST} pixels, got shape '
            f'{channels.shape[1:]}; name any axis of colours with channel_axis, or use "auto"'
        )
    if np.iscomplexobj(channels):
        raise TypeError('data must be real for "nonlocal", got complex values; use "auto"')


def non_local(working: Array, model: NoiseModel, progress: Progress) -> list[list[BandReport]]:
    """Denoise the channels in place. The reports are those of their pilots."""
    reports: list[list[BandReport]] = [[] for _ in working]
    noisy = [k for k, noise in enumerate(model.channels) if noise.sigma > 0]
    # Colours show one scene, and share their groups. Other channels may have nothing in common.
    scenes = [noisy] if model.mixing is not None else [[k] for k in noisy]
    origin = [np.zeros(1)] * (working.ndim - 1)
    for scene, part in zip(scenes, progress.split(len(scenes)), strict=True):
        white = all(model.channels[k].colour is None for k in scene)
        passes = WHITE if white else CORRELATED
        blotchy = all(model.channels[k].power(origin).item() > _BLOTCHY for k in scene)
        first, *others = part.split(1 + len(passes))
        channels = []
        for k, stretch in zip(scene, first.split(len(scene)), strict=True):
            working[k], channel, reports[k] = _start(
                working[k], model.channels[k], blotchy, stretch
            )
            channels += [channel] if channel else []
        channels.sort(key=lambda channel: -channel.pilot.var())  # the clearest first
        for recipe, stretch in zip(passes, others, strict=True):
            if channels:
                _refine(channels, recipe, stretch)
        while channels:
            channels.pop().finish()
        others[-1].advance(1)
    return reports


@dataclass
class _Channel:
    """One channel, less its mean and in units of its noise."""

    out: Array
    mean: float
    unit: float
    noise: ChannelNoise
    data: Array
    pilot: Array
    precision: type  # of the work on groups
    explained: float  # the power that the pilot found it safe to remove

    def finish(self) -> None:
        if self.noise.tentative:
            _tempered(self.data, self.pilot, self.explained)
        self.out[...] = self.pilot.reshape(self.out.shape)
        self.out *= self.unit
        self.out += self.mean


class _Basis(NamedTuple):
    """The matrices that take a patch to cosine coefficients whose noise is white, and back."""

    analysis: Array
    synthesis: Array
    white: bool  # whether the noise was white before

    @classmethod
    def of(cls, channel: _Channel, side: int) -> "_Basis":
        from scipy import fft

        cosines = fft.dct(np.eye(side, dtype=channel.precision), axis=0, norm="ortho")
        cosines = np.kron(cosines, cosines)
        axes = [np.arange(side) / side if n > 1 else np.zeros(1) for n in channel.out.shape]
        power = np.maximum(channel.noise.power(axes), 1e-3).reshape(-1, 1)
        levels = np.sqrt(power, dtype=cosines.dtype)
        return cls((cosines / levels).T.copy(), cosines * levels, channel.noise.colour is None)


def _start(
    data: Array, noise: ChannelNoise, blotchy: bool, progress: Progress
) -> tuple[Array, _Channel | None, list[BandReport]]:
    """An estimate, and the channel to refine if groups can safely better it."""
    mean, unit = float(data.mean()), noise.margin * noise.sigma
    contrast = float(np.abs(data - mean).max()) / unit
    if blotchy or not 1e-6 < contrast < _MATCHED:
        frames = choose_frames(data.shape, None, None, None, False, noise.colour is None)
        estimate, reports = auto(data, noise, frames, progress)
        return estimate, None, reports
    pilot, reports = first_estimate(data, noise, progress)
    precision = np.float32 if contrast < _SINGLE else np.float64
    dtype = min(np.dtype(precision), data.dtype)  # only a tile is ever wider than the data
    y, x = (np.divide(v - mean, unit, dtype=dtype).squeeze() for v in (data, pilot))
    removed = float(np.mean(np.square(y - x), dtype=float))
    if noise.tentative and removed < _DENSE:
        return pilot, None, reports
    return pilot, _Channel(data, mean, unit, noise, y, x, precision, removed), reports


def _refine(channels: list[_Channel], recipe: Pass, progress: Progress) -> None:
    """Replace each pilot by a better one, with groups that are found in the first."""
    bases, shape = [_Basis.of(channel, recipe.side) for channel in channels], channels[0].data.shape

    def work(tile: Tile) -> tuple[tuple[slice, ...], list[Array]]:
        place, results = tuple(span.pixels for span in tile), []
        for channel, basis in zip(channels, bases, strict=True):
            pilot: Array = channel.pilot[place].astype(channel.precision)
            residual = channel.data[place] - pilot
            if channel is channels[0]:
                groups = Groups(pilot + recipe.matched * residual, tile, recipe.side, recipe.size)
            x, y = (groups.cut(pilot + t * residual) for t in (recipe.detail, recipe.share))
            results.append(groups.paste(*_damp(x, y, recipe, basis)))
        return place, results

    sums = [np.zeros((2, *shape), channel.data.dtype) for channel in channels]
    threads = sum(channel.out.nbytes for channel in channels) // _PER_THREAD
    # Small tiles suit the cache, but threads gain only from long calls to NumPy.
    single = all(channel.precision is np.float32 for channel in channels)
    cells = (6 if single else 4) if threads > 1 else (3 if single else 2)
    jobs = tiles(shape, recipe.side, recipe.step, recipe.reach, cells)
    for (rows, columns), results in in_order(work, jobs, threads):
        for total, result in zip(sums, results, strict=True):
            total[:, rows, columns] += result
        progress.advance(1 / len(jobs))
    for channel, (total, weight) in zip(channels, sums, strict=True):
        np.divide(total, weight, out=channel.pilot)


def _damp(x: Array, y: Array, recipe: Pass, basis: _Basis) -> tuple[Array, Array]:
    """Estimate the groups `y` from their pilots `x`, overwriting both. Weigh each patch."""
    (k, n), power = x.shape[1:], recipe.share**2
    across, average = np.full((n, 1), 1 / n, x.dtype), np.full((1, k), 1 / k, x.dtype)
    # The pilot sees further than a patch, so it gives the level: of each patch in white noise,
    # and of the group where the noise leaves blotches in the pilot.
    levels = x @ across if basis.white else average @ x @ across
    x -= levels
    y -= y @ across if basis.white else levels
    centre, mean = average @ x, average @ y
    x -= centre
    theta = _wiener_matrix(x if basis.white else x @ basis.analysis, recipe.ridge * n * power)
    # Theta removes the group's mean, which is damped in the cosine basis instead.
    centre, mean = centre @ basis.analysis, mean @ basis.analysis
    gain = centre**2 / (centre**2 + _MEAN_DAMPING * power / k)
    mean *= gain
    gain[..., 0] = 1  # the level counts as noise that passes, which keeps the weights finite
    estimate = np.matmul(theta, y, out=x)
    estimate += mean @ basis.synthesis
    estimate += levels
    passed = np.einsum("gij,gij->gi", theta, theta) + np.mean(gain**2, axis=2) / k
    return estimate, 1 / passed


def _wiener_matrix(x: Array, ridge: float) -> Array:
    """``I - (I + x x' / ridge)^-1``, which damps each left singular vector by Wiener's gain."""
    gram = x @ x.mT.copy()  # NumPy's routine for a matrix times its own transpose is slower
    diagonal = np.einsum("gii->gi", gram)
    # The inverse loses digits as the condition number to the power 3/2.
    rounding = np.finfo(x.dtype).eps ** (2 / 3) * diagonal.sum(axis=1)
    gram /= np.maximum(ridge, rounding).reshape(-1, 1, 1)
    diagonal += 1
    root = _inverse_root(gram)
    theta = np.negative(root.mT, order="C") @ root
    np.einsum("gii->gi", theta)[...] += 1
    return theta


def _inverse_root(matrices: Array) -> Array:
    """The inverses of the Cholesky factors, by halves: LAPACK is slow on many small matrices."""
    k = matrices.shape[-1]
    if k <= 8:
        rest = matrices.transpose(1, 2, 0).copy()
        root = np.zeros_like(rest)
        for j in range(k):
            root[j, j], scale = 1, 1 / np.sqrt(rest[j, j])
            root[j, : j + 1] *= scale
            column = rest[j, j + 1 :] * scale
            rest[j + 1 :, j + 1 :] -= column[:, np.newaxis] * column
            root[j + 1 :, : j + 1] -= column[:, np.newaxis] * root[j, : j + 1]
        return root.transpose(2, 0, 1).copy()
    h, root = k // 2, np.zeros_like(matrices)
    root[:, :h, :h] = upper = _inverse_root(matrices[:, :h, :h])
    link = upper @ matrices[:, :h, h:]
    back = np.negative(link.mT, order="C")
    root[:, h:, h:] = lower = _inverse_root(matrices[:, h:, h:] + back @ link)
    root[:, h:, :h] = lower @ (back @ upper)
    return root
