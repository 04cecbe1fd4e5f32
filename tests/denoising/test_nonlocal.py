"""The method "nonlocal": its parts against naive twins, and the whole on what users bring."""

import json
import sys
import threading
import tracemalloc
from importlib import resources

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

from shrinklab import data, denoise, explain, metrics
from shrinklab.cli import main
from shrinklab.denoising import _nonlocal, _pilot
from shrinklab.denoising._groups import Groups, tiles
from tests.noise import cases

pytestmark = pytest.mark.filterwarnings("error")
CLEAN = data.picture("camera")[100:196, 200:312]
NOISY = data.add_noise(CLEAN, 20, rng=0)


def gain(clean, noisy, **options):
    """In decibels, over the default."""
    ours, default = (denoise(noisy, method, **options) for method in ("nonlocal", "auto"))
    return metrics.psnr(clean, ours) - metrics.psnr(clean, default)


def test_a_group_holds_the_nearest_patches(rng):
    picture = rng.normal(size=(17, 16))
    (tile,) = tiles(picture.shape, 5, 4, reach=20, cells=3)
    found = Groups(picture, tile, 5, 6).cut(picture)
    patches = sliding_window_view(picture, (5, 5))
    references = patches[np.ix_(*(span.references[0] for span in tile))].reshape(-1, 25)
    patches = patches.reshape(-1, 25)
    for reference, group in zip(references, found, strict=True):
        nearest = np.argsort(np.sum((patches - reference) ** 2, axis=1))[:6]
        assert_array_equal(group, patches[np.sort(nearest)])


@pytest.mark.parametrize("shape", [(16, 16), (16, 131), (53, 47), (80, 17)])
@pytest.mark.parametrize("recipe", _nonlocal.WHITE + _nonlocal.CORRELATED)
def test_pasting_undoes_cutting_even_where_all_patches_tie(shape, recipe, rng):
    picture, sums = rng.normal(size=shape), np.zeros((2, *shape))
    for tile in tiles(shape, recipe.side, recipe.step, recipe.reach, cells=2):
        rows, columns = (span.pixels for span in tile)
        groups = Groups(np.zeros(shape)[rows, columns], tile, recipe.side, recipe.size)
        patches = groups.cut(picture[rows, columns])
        sums[:, rows, columns] += groups.paste(patches, rng.uniform(1, 2, patches.shape[:2]))
    assert_allclose(sums[0] / sums[1], picture, atol=1e-12)


@pytest.mark.parametrize("size", [3, 8, 21, 48])
def test_the_matrix_damps_singular_vectors_by_wieners_gain(size, rng):
    x = rng.normal(size=(4, size, 30)) * np.geomspace(0.01, 30, 30)
    left, values, _ = np.linalg.svd(x, full_matrices=False)
    expected = (left * (values**2 / (values**2 + 7))[:, None]) @ left.mT
    assert_allclose(_nonlocal._wiener_matrix(x, 7), expected, atol=1e-10)


def test_it_beats_the_default_under_every_noise_model(rng):
    assert gain(CLEAN, NOISY, sigma=20) > 0.3
    assert gain(CLEAN, NOISY) > 0.3
    assert gain(CLEAN, NOISY, noise="auto") > 0.3
    assert gain(CLEAN / 8, rng.poisson(CLEAN / 8), noise="poisson") > 0.2
    assert gain(CLEAN, CLEAN + 15 * cases.smooth(CLEAN.shape, 0.8, rng), noise="correlated") > 0.1
    colour = data.picture("coffee")[60:140, 100:180]
    assert gain(colour, data.add_noise(colour, 20, rng=0), channel_axis=-1) > 0.2


@pytest.mark.parametrize("kind", cases.KINDS, ids=lambda kind: kind.__name__)
def test_auto_never_makes_a_picture_worse(kind):
    for seed in range(5):
        clean, noisy, axis = kind(np.random.default_rng(seed))
        if clean.ndim == 1:
            with pytest.raises(ValueError, match="needs a picture"):
                denoise(noisy, "nonlocal", noise="auto")
        else:
            estimate = denoise(noisy, "nonlocal", noise="auto", channel_axis=axis)
            assert metrics.mse(clean, estimate) <= 1.1 * metrics.mse(clean, noisy)


@pytest.mark.parametrize("seed", [1, 8, 16])
def test_a_picture_riddled_with_holes_is_still_improved(seed):
    clean, noisy, _ = cases.masks(np.random.default_rng(seed))
    assert metrics.mse(clean, denoise(noisy, "nonlocal", noise="auto")) < metrics.mse(clean, noisy)


@pytest.mark.parametrize("sigma", [1e-12, 1e-4, 0.1, 1.5, 1e4, 1e12])
def test_noise_of_any_strength_is_reduced(sigma):
    clean = data.picture("shapes")[::4, ::4]
    noisy = data.add_noise(clean, sigma, rng=0)
    assert metrics.mse(clean, denoise(noisy, "nonlocal", sigma=sigma)) < 0.7 * sigma**2


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("contrast", [25, 100, 3e3, 1.9e4, 1.3e5, 6e5])
def test_rounding_does_no_harm_up_to_the_limit_of_each_precision(contrast, dtype):
    """Groups of low rank and full contrast have the worst condition."""
    clean = contrast * np.sign(np.sin(np.add.outer(np.arange(48) / 2, np.arange(48) / 3) + 0.1))
    noisy = data.add_noise(clean, 1, rng=0).astype(dtype)
    assert gain(clean, noisy, sigma=1) >= 0


@pytest.mark.parametrize(("scale", "shift"), [(1e-200, 0), (1e200, 0), (-1, 1e7)])
def test_units_make_no_difference(scale, shift):
    moved = denoise(scale * NOISY + shift, "nonlocal", sigma=20 * abs(scale))
    assert metrics.mse((moved - shift) / scale, denoise(NOISY, "nonlocal", sigma=20)) < 0.01


def test_shape_precision_and_input_are_kept():
    single = NOISY.astype(np.float32)
    single.flags.writeable = False
    estimate = denoise(single[:, None], "nonlocal", sigma=20)
    assert estimate.dtype == np.float32 and estimate.shape == (96, 1, 112)
    assert metrics.mse(estimate[:, 0], denoise(NOISY, "nonlocal", sigma=20)) < 0.2
    assert_array_equal(denoise(NOISY, "nonlocal", sigma=0), NOISY)


def test_channels_that_are_not_colours_stay_apart():
    layers = np.stack([NOISY, NOISY[::-1], 0 * NOISY, NOISY[:, ::-1]])
    together = denoise(layers, "nonlocal", sigma=20, channel_axis=0)
    assert_allclose(together, [denoise(layer, "nonlocal", sigma=20) for layer in layers])


def test_colours_are_matched_where_the_picture_is(rng):
    """Here the brightness is flat, and would give groups at random."""
    clean = 128 + (CLEAN[..., None] - 128) * [1, 0, -1] / np.sqrt(2)
    assert gain(clean, data.add_noise(clean, 20, rng=0), sigma=20, channel_axis=-1) > 0.3


def test_threads_change_nothing_and_a_browser_starts_none(monkeypatch):
    monkeypatch.setattr(_nonlocal, "_PER_THREAD", 1)
    monkeypatch.setattr(_pilot, "_BLOCK", 128)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 1}, raising=False)
    noisy, counts, before = np.tile(NOISY, (2, 3)), [], threading.active_count()

    def run():
        counts.clear()
        listener = lambda _: counts.append(threading.active_count())  # noqa: E731
        return explain(noisy, "nonlocal", sigma=20, progress=listener).estimate

    threaded = run()
    assert max(counts) > before
    monkeypatch.setattr(sys, "platform", "emscripten")
    assert_array_equal(run(), threaded)
    assert max(counts) == before


def test_blocks_fill_an_axis_once_and_see_a_margin_beyond():
    for length in [1, 16, 1024, 1025, 2047, 2048, 2049, 3073, 6000, 100_003]:
        cuts = _pilot._cuts(length)
        samples = np.arange(length)
        assert_array_equal(np.concatenate([samples[filled] for _, filled in cuts]), samples)
        assert len({samples[seen].size for seen, _ in cuts}) == 1
        for seen, filled in cuts:
            assert seen.start <= max(filled.start - 32, 0)
            assert seen.stop >= min(filled.stop + 32, length)


def test_blocks_leave_no_seams_and_report_as_the_whole_does(monkeypatch):
    clean = data.picture("camera")[100:290, 150:400]
    noisy = data.add_noise(clean, 20, rng=0)
    whole = explain(noisy, "nonlocal", sigma=20)
    monkeypatch.setattr(_pilot, "_BLOCK", 128)
    parts = explain(noisy, "nonlocal", sigma=20)
    squares, error = (parts.estimate - whole.estimate) ** 2, metrics.mse(clean, whole.estimate)
    assert 0 < max(squares.mean(axis=0).max(), squares.mean(axis=1).max()) < 0.15 * error
    assert metrics.mse(clean, parts.estimate) == pytest.approx(error, rel=0.01)
    for ours, theirs in zip(parts.bands, whole.bands, strict=True):
        assert (ours.transform, ours.scale) == (theirs.transform, theirs.scale)
        assert ours.kept == pytest.approx(theirs.kept, abs=0.1)


def test_a_constant_block_stays_so(monkeypatch):
    monkeypatch.setattr(_pilot, "_BLOCK", 64)
    report = explain(np.pad(NOISY, [(0, 0), (200, 0)]), "nonlocal", sigma=20)
    assert_allclose(report.estimate[:, :100], 0, atol=0.01)
    assert report.bands


@pytest.mark.parametrize("width", [1.5, 2, 4])
def test_noise_in_wide_blotches_is_left_to_the_default(width, rng):
    clean = data.picture("shapes")[::2, ::2]
    assert gain(clean, clean + 15 * cases.smooth(clean.shape, width, rng), noise="correlated") >= 0


def test_progress_rises_to_one_and_the_report_is_filled():
    shares = []
    report = explain(np.dstack([NOISY] * 3), "nonlocal", channel_axis=2, progress=shares.append)
    assert np.diff(shares).min() > -1e-12 and shares[0] < 0.1 and shares[-1] == pytest.approx(1)
    assert report.method == "nonlocal" and report.bands


@pytest.mark.parametrize(("dtype", "sigma", "copies"), [("f8", 20, 6), ("f4", 0.5, 8)])
def test_memory_is_a_small_multiple_of_the_data(dtype, sigma, copies):
    noisy = data.add_noise(np.tile(CLEAN, (copies, copies)), sigma, rng=0).astype(dtype)
    tracemalloc.start()
    denoise(noisy, "nonlocal", sigma=sigma)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 12 * noisy.nbytes


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (np.ones(400), {}, "needs a picture"),
        (np.ones((20, 20, 20)), {}, "channel_axis"),
        (np.ones((15, 20)), {}, "at least 16 x 16"),
        (1j * NOISY, {}, "must be real"),
        (NOISY, {"wavelet": "haar"}, "wavelet cannot be given"),
        (NOISY, {"levels": 0}, "levels cannot be given"),
    ],
)
def test_other_data_is_refused(values, options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        denoise(values, "nonlocal", **options)


def test_the_command_offers_it(tmp_path):
    np.save(tmp_path / "in.npy", NOISY)
    main(
        [
            "denoise",
            str(tmp_path / "in.npy"),
            "-o",
            str(tmp_path / "out.npy"),
            "--method",
            "nonlocal",
        ]
    )
    assert_allclose(np.load(tmp_path / "out.npy"), denoise(NOISY, "nonlocal", noise="auto"))


def test_it_beats_bm3d_on_the_small_pictures_of_set12(classic):
    league = json.loads(resources.files(data).joinpath("league.json").read_text("utf-8"))
    pictures = {k: classic(f"{k:02}", "set12") for k in range(1, 8)}
    scores = [
        metrics.psnr(clean, denoise(data.add_noise(clean, 25, rng=k), "nonlocal", sigma=25))
        for k, clean in pictures.items()
    ]
    assert np.mean(scores) > np.mean(league["psnr"]["BM3D"][:7])


@pytest.mark.parametrize("height", [1e3, 2e4, 3.9e4])
def test_a_huge_step_does_not_spoil_the_matching(height):
    clean = data.picture("camera")[260:324, 262:326] + 25 * height * (np.arange(64) >= 32)
    noisy = data.add_noise(clean, 25, rng=1)
    ours, default = (metrics.mse(clean, denoise(noisy, m, sigma=25)) for m in ("nonlocal", "auto"))
    assert ours <= 1.001 * default
