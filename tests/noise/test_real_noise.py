"""What users bring: the right level, a warning where the model is wrong, and never any harm."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image
from scipy import interpolate, signal

from shrinklab import data, denoise, estimate_sigma, explain, metrics
from tests.noise import cases

both = pytest.mark.parametrize("noise", ["white", "auto"])
pytestmark = pytest.mark.filterwarnings("error")


def rms(values, **options):
    return np.sqrt(np.mean(np.square(values), **options))


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("kind", cases.KINDS, ids=lambda kind: kind.__name__)
def test_auto_never_makes_data_worse(kind, seed):
    clean, noisy, axis = kind(np.random.default_rng(seed))
    estimate = denoise(noisy, noise="auto", channel_axis=axis)
    assert metrics.mse(clean, estimate) <= 1.1 * metrics.mse(clean, noisy)


@pytest.mark.parametrize("noise", ["white", "auto", "correlated"])
@pytest.mark.parametrize("hertz", [100, 1500, 2000, 3300, 4000])
def test_a_tone_is_not_noise(hertz, noise):
    clean = np.cos(2 * np.pi * hertz / 8000 * np.arange(8000))
    report = explain(data.add_noise(clean, 0.05, rng=0), noise=noise)
    assert report.sigma == pytest.approx(0.05, rel=0.15)
    assert report.estimate @ clean / (clean @ clean) == pytest.approx(1, abs=0.01)
    assert rms(report.estimate - clean) < 0.025


@pytest.mark.parametrize("noise", ["auto", "correlated"])
def test_what_repeats_is_not_correlated_noise(noise, rng):
    for clean, sigma in [
        (3.0 * (np.arange(4000) % 100 < 50), 0.04),
        (cases.heartbeat(6000, rng), 0.02),
    ]:
        estimate = denoise(data.add_noise(clean, sigma, rng=rng), noise=noise)
        assert rms(estimate - clean) < 0.6 * sigma


@both
@pytest.mark.parametrize("keying", ["phase", "frequency", "complex"])
@pytest.mark.parametrize("pitch", [0.7, 1.6, 2.9])
def test_a_keyed_carrier_is_not_noise(pitch, keying, noise, rng):
    """Its jumps fill the whole spectrum."""
    symbols = np.repeat(rng.integers(2, size=400), 7)
    phase = pitch * np.arange(symbols.size) + np.pi * symbols
    if keying == "frequency":
        phase = np.cumsum(np.where(symbols, pitch, 2.2))
    clean = np.exp(1j * phase) if keying == "complex" else 3 + np.cos(phase)
    noisy = data.add_noise(clean, 0.01, rng=rng)
    report = explain(noisy, noise=noise)
    assert report.sigma == pytest.approx(0.01, rel=0.3)
    assert metrics.mse(clean, report.estimate) < 1.1 * metrics.mse(clean, noisy)


def test_the_lines_of_a_quick_square_wave_are_not_correlated_noise():
    clean, noisy, _ = cases.periodic(np.random.default_rng(1142))
    assert explain(noisy, noise="auto").sigma == pytest.approx(rms(noisy - clean), rel=0.1)


@both
def test_unequal_channels_are_not_mixed_as_equals(noise, rng):
    clean = data.picture("coffee") * [1, 1, 0]
    noisy = clean + [20, 2, 0] * rng.normal(size=clean.shape)
    red, green, blue = rms(denoise(noisy, channel_axis=-1, noise=noise) - clean, axis=(0, 1))
    assert red < 6 and green < 1.6 and blue == 0


def test_a_constant_channel_stays_so_when_sigma_is_given(rng):
    noisy = rng.normal(size=(40, 40, 3)) * [1, 1, 0] + 0.1
    assert_array_equal(denoise(noisy, sigma=1, channel_axis=-1)[..., 2], 0.1)


@both
@pytest.mark.parametrize("shape", ["border", "blobs", "bars", "saturated"])
def test_areas_without_noise_are_neither_measured_nor_changed(shape, noise, rng):
    clean = 100 + 60 * cases.smooth((200, 200), 12, rng)
    noisy = data.add_noise(clean, 10, rng=rng)
    if shape == "saturated":
        flat, noisy = clean > 160, np.minimum(noisy, 110)
    else:
        flat = {
            "border": ~np.pad(np.ones((154, 154), bool), 23),
            "blobs": cases.smooth(clean.shape, 9, rng) > 0,
            "bars": np.tile(np.arange(200) % 50 < 30, (200, 1)),
        }[shape]
        noisy[flat] = 0
    assert estimate_sigma(noisy) == pytest.approx(10, rel=0.07)
    report = explain(noisy, noise=noise)
    assert report.sigma == pytest.approx(10, rel=0.07)
    assert np.mean(report.estimate[flat] == noisy[flat]) > 0.97


@both
@pytest.mark.parametrize(
    "clean",
    [data.picture("shapes"), data.signal("blocks", 1000), 1.0 * (np.arange(999) % 37 == 0)],
    ids=["cartoon", "steps", "pulses"],
)
def test_data_without_noise_comes_back(clean, noise):
    assert_allclose(denoise(clean, noise=noise), clean, atol=1e-9)


@both
def test_noise_below_the_step_of_the_rounding(noise, rng):
    clean = 3 * np.sin(np.arange(2000) / 54)
    noisy = np.round(data.add_noise(clean, 0.2, rng=rng))
    assert rms(denoise(noisy, noise=noise) - clean) < rms(noisy - clean) / 2


@pytest.mark.parametrize("seed", [0, 19, 20, 30])
def test_a_picture_that_is_half_scattered_holes_is_left_alone(seed):
    _, noisy, _ = cases.masks(np.random.default_rng(seed))
    assert_array_equal(denoise(noisy, noise="auto"), noisy)


def test_grass_is_not_noise():
    clean = data.picture("camera")[384:, 384:]
    noisy = data.add_noise(clean, 2, rng=0)
    assert metrics.mse(clean, denoise(noisy, noise="auto")) < 1.1 * metrics.mse(clean, noisy)
    with pytest.warns(UserWarning, match='texture.*noise="auto"') as caught:
        denoise(noisy)
    assert caught[0].filename == __file__


def drifting(rng):
    clean = data.signal("heavisine", 8192, std=7)
    return clean, clean + signal.lfilter([1], [1, -0.8], rng.normal(size=8192))


def under_steps_and_a_tone(rng):
    n = np.arange(2**14)
    clean = np.sin(0.6 * np.pi * n) + 10 * (n % 1000 < 500)
    return clean, clean + 0.5 * signal.lfilter([1], [1, -0.7], rng.normal(size=n.size))


def test_correlated_noise_is_found_under_a_periodic_signal(rng):
    clean, noisy = under_steps_and_a_tone(rng)
    assert metrics.mse(clean, denoise(noisy, noise="auto")) < 0.6 * metrics.mse(clean, noisy)


def test_a_random_walk_is_not_noise(rng):
    for size in [300, 2000, 9000] * 10:
        assert explain(np.cumsum(rng.normal(size=size)), "universal", noise="auto").sigma < 0.4


def smoothed(rng):
    clean = data.picture("camera")[:256, :256]
    return clean, clean + 15 * cases.smooth(clean.shape, 1, rng)


def counted(rng):
    clean = data.picture("camera")[:256, :256]
    return clean, 8.0 * rng.poisson(clean / 8)


@pytest.mark.parametrize(
    "make, kind", [(drifting, "correlated"), (smoothed, "correlated"), (counted, "poisson")]
)
def test_auto_finds_the_kind_that_white_warns_of(make, kind, rng):
    clean, noisy = make(rng)
    report = explain(noisy, noise="auto")
    assert report.noise == kind and report.residual_is_noise
    assert metrics.mse(clean, report.estimate) < 0.3 * metrics.mse(clean, noisy)
    with pytest.warns(UserWarning, match='noise="auto"'):
        denoise(noisy, "bayes")


@pytest.mark.parametrize("seed", range(40))
def test_nothing_warns_on_ordinary_white_noise(seed):
    rng = np.random.default_rng(seed)
    if seed % 2:
        name = ["blocks", "bumps", "heavisine", "doppler"][seed // 2 % 4]
        clean, sigma = data.signal(name, 2 ** int(rng.integers(7, 13)), std=7), 1
    else:
        clean, sigma = cases.picture(rng, int(rng.integers(40, 300))), 25
    noisy = data.add_noise(clean, sigma, rng=rng)
    assert explain(noisy, "bayes").noise == "white"


def test_the_residual_is_judged():
    noisy = data.add_noise(data.picture("camera")[:256, :256], 20, rng=0)
    good, blurred = explain(noisy), explain(noisy, "universal")
    assert good.residual_is_noise and "the residual looks like noise" in str(good)
    assert not blurred.residual_is_noise and "holds signal" in str(blurred)
    assert_allclose(good.noise_spectrum, good.sigma)
    assert_allclose(good.residual_spectrum[0, -1], 20, rtol=0.05)


def test_the_measured_spectrum_is_that_of_the_filter(rng):
    noisy = signal.lfilter([1], [1, -0.6], rng.normal(size=2**15))
    report = explain(noisy, noise="correlated")
    octaves = report.frequencies[:, None] * np.linspace(0.5**0.5, 2**0.5, 50)
    true = rms(1 / np.abs(1 - 0.6 * np.exp(2j * np.pi * octaves)), axis=1)
    assert_allclose(report.noise_spectrum[0], true, rtol=0.1)


@pytest.mark.parametrize("transform", ["dwt", "swt", "fourier", "curvelet"])
def test_every_frame_is_told_the_correlated_noise_in_its_bands(transform, rng):
    seen = []

    def record(values, sigma):
        seen.append((values.size, sigma, rms(np.abs(values))))
        return values

    noisy = 5 * cases.smooth((256, 256), (0.5, 0.9), rng)
    denoise(noisy, record, transform=transform, noise="correlated")
    sizes, told, true = np.transpose(seen)
    assert_allclose(told[sizes > 1000], true[sizes > 1000], rtol=0.2)


@pytest.mark.parametrize("options", [{}, {"method": "bayes", "transform": "swt"}], ids=str)
def test_progress_rises_in_small_steps_to_one(options, rng):
    shares = []
    explain(rng.normal(size=(40, 40, 3)), channel_axis=-1, progress=shares.append, **options)
    assert np.diff([0, *shares]).min() + 1e-12 >= 0 and np.diff([0, *shares]).max() < 0.1
    assert shares[-1] == pytest.approx(1)


@pytest.mark.parametrize("shape, axis", [((1024, 4), 1), ((4, 1024), 0), ((2048, 40), 1)])
def test_unrelated_signals_in_one_array_get_a_warning(shape, axis, rng):
    walks = np.cumsum(rng.normal(size=shape), axis=1 - axis)
    with pytest.warns(UserWarning, match=f"channel_axis={axis}"):
        estimate_sigma(walks)


def test_a_data_frame_is_read_whatever_its_dtypes(rng):
    pandas = pytest.importorskip("pandas")
    values = rng.integers(0, 99, (64, 30))
    frame = pandas.DataFrame(values).astype({0: "Int64", 1: "Float64"})
    assert_array_equal(denoise(frame, channel_axis=1), denoise(values, channel_axis=1))
    with pytest.warns(UserWarning, match="channel_axis=1"):
        denoise(frame, sigma=1)
    frame.iloc[5, 0] = pandas.NA
    with pytest.raises(ValueError, match=r"missing value at index \(5, 0\)"):
        denoise(frame, channel_axis=1)


@pytest.mark.parametrize("noise", ["white", "auto", "correlated"])
@pytest.mark.parametrize("dtype", [np.float32, np.uint8, complex])
@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize(
    "shape",
    [(1,), (5,), (33,), (1, 300), (300, 1), (2, 70), (7, 9), (17, 130), (9, 20, 21), (5,) * 4],
)
def test_any_shape_type_and_size(shape, scale, dtype, noise, rng):
    x = (np.cumsum(rng.poisson(2, shape), axis=-1) % 200).astype(dtype) * np.float32(scale)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        report = explain(x, noise=noise)
    assert report.estimate.shape == shape and np.isfinite(report.estimate).all()
    assert np.std(np.abs(report.estimate - x) / scale) <= np.std(np.abs(x) / scale)


def test_real_photographs(outside_data):
    scores = []
    for path in sorted((outside_data / "images" / "camera-noise").glob("*_real.png")):
        noisy, clean = (
            np.asarray(Image.open(name).convert("RGB"), float)
            for name in (path, str(path).replace("_real", "_mean"))
        )
        estimate = denoise(noisy, channel_axis=-1, noise="auto")
        scores.append([metrics.psnr(clean, noisy), metrics.psnr(clean, estimate)])
    before, after = np.transpose(scores)
    assert len(after) == 15 and after.mean() > 37 and (after > before).all()


def test_auto_matches_being_told_sigma_on_set12(classic):
    losses = []
    for number in range(1, 13):
        clean = classic(f"{number:02}", "set12")
        noisy = data.add_noise(clean, 25, rng=number)
        told, found = denoise(noisy, sigma=25), denoise(noisy, noise="auto")
        losses.append(metrics.psnr(clean, told) - metrics.psnr(clean, found))
    assert np.mean(losses) < 0.1


@both
@pytest.mark.parametrize("fill", ["line", "curve", "decimals", "single precision"])
@pytest.mark.parametrize(("size", "share"), [(1000, 0.1), (4096, 0.35), (60_000, 0.03)])
def test_a_filled_gap_does_not_hide_the_noise(size, share, fill, noise, rng):
    t = np.arange(size)
    clean = 5 * np.sin(t / 200)
    noisy, kept = data.add_noise(clean, 1, rng=rng), np.abs(t / size - 0.5) > share / 2
    filled = np.interp(t, t[kept], noisy[kept])
    if fill == "curve":
        filled = interpolate.PchipInterpolator(t[kept], noisy[kept])(t)
    filled = {"decimals": filled.round(2), "single precision": np.float32(filled)}.get(fill, filled)
    report = explain(filled, noise=noise)
    assert report.sigma == pytest.approx(1, rel=0.2)
    assert rms((report.estimate - clean)[kept]) < 0.5


@pytest.mark.parametrize(
    ("run", "share", "least"), [(1, 0.15, 0.7), (10, 0.2, 0.9), (400, 0.7, 0.9)]
)
def test_scattered_interpolation_does_not_hide_the_noise(run, share, least, rng):
    t = np.arange(8000)
    kept = np.repeat(rng.random(t.size // run) > share, run)
    noisy = data.add_noise(5 * np.sin(t / 200), 1, rng=rng)
    assert least < estimate_sigma(np.interp(t, t[kept], noisy[kept])) < 1.1


@both
@pytest.mark.parametrize("side", [100, 160])
def test_a_clean_inset_does_not_hide_the_noise(side, noise, rng):
    clean, inset = data.picture("camera")[:256, 128:384], np.s_[64 : 64 + side, 64 : 64 + side]
    noisy = data.add_noise(clean, 20, rng=rng)
    noisy[inset] = clean[inset]
    report = explain(noisy, noise=noise)
    assert report.sigma == pytest.approx(20, rel=0.1)
    assert rms(report.estimate - clean) < 0.5 * rms(noisy - clean)


@both
@pytest.mark.parametrize("sigma", [0.02, 0.2])
def test_white_bursts_are_not_noise(sigma, noise, rng):
    clean = rng.normal(size=4096) * (np.arange(4096) % 1000 < 700)
    report = explain(data.add_noise(clean, sigma, rng=rng), noise=noise)
    assert report.sigma < 1.25 * sigma
    assert rms(report.estimate - clean) < 1.05 * sigma


@pytest.mark.parametrize("run", [3, 4, 5, 7, 12])
def test_clean_steps_and_corners_are_not_filled_gaps(run, rng):
    heights = rng.normal(size=600)
    corners = np.interp(np.arange(600 * run) / run, np.arange(600), heights)
    assert estimate_sigma(np.repeat(heights, run)) < 1e-12
    assert estimate_sigma(corners) < 1e-12
