"""What someone who has come for D is told: the lead, the MSD, the localisation error and the advice."""

import numpy as np
import pytest

import monorun as module
from driver import Z_LIMIT, as_json, codes, monorun, walk, write

pytestmark = pytest.mark.filterwarnings("ignore::monorun.DataWarning")


def noisy(count, noise, seed=1):
    return walk(count, seed) + noise * np.random.default_rng(seed + 10**6).normal(size=count)


def in_trap(count, rate, seed):
    from scipy.signal import lfilter

    return lfilter([1], [1, -np.exp(-rate)], np.random.default_rng(seed).normal(size=count))


def test_D_leads_and_the_papers_rule_waits_for_details():
    np.save("x.npy", noisy(20000, 5))
    plain, detailed = (monorun("estimate", "x.npy", "--dt=86400s", *more) for more in ([], ["--details"]))
    labels = [line[:14].strip() for line in plain.stdout.splitlines()]
    assert labels[:3] == ["D = A^2/2", "verdict", "A_corrected"] and "A_star" in labels
    assert "e+0" not in plain.stdout and " d to " in plain.stdout
    assert "run length" not in plain.stdout and "A_star" not in plain.stderr
    assert "run length" in detailed.stdout and "A_star" in detailed.stderr
    assert {"tube_at_k_max", "estimates_disagree"} & set(codes(as_json("estimate", "x.npy", "--dt=1")))


def plain_msd(tracks, lag):
    return np.nanmean(np.concatenate([(x[lag:] - x[:-lag]).ravel() ** 2 for x in tracks]))


@pytest.mark.parametrize("lengths", [[30000], [40, 7, 300] * 20])
def test_the_msd_is_the_plain_one(lengths):
    rng = np.random.default_rng(1)
    tracks = [np.cumsum(rng.normal(0.05, 1, (length, 2)), axis=0) for length in lengths]
    for x in tracks:
        x[2:-2][rng.random(len(x) - 4) < 0.03] = np.nan
    result = module.estimate(tracks, 0.5)
    lags = np.round(result.msd_time / 0.5).astype(int)
    assert lags[:3].tolist() == [1, 2, 3] and lags[-1] >= min(result.k_high, max(lengths) - 1)
    # Short lags come from a Fourier transform of values a thousand times their steps.
    assert result.msd == pytest.approx([plain_msd(tracks, lag) for lag in lags], rel=1e-6)


def test_the_msd_leaves_out_glitches_and_never_shortens_a_long_gap():
    x = walk(8000)
    x[[100, 4000]] += 1e4
    result = module.estimate(x, 1)
    x[[100, 4000]] = np.nan
    assert result.outliers == 2 and result.msd[:5] == pytest.approx([plain_msd([x], k) for k in range(1, 6)], rel=1e-12)
    frames = np.r_[:4000, 10**7 : 10**7 + 4000]
    write("gap.csv", ["frame,x", *(f"{n},{v + 1e3 * (n > 4000)}" for n, v in zip(frames, walk(8000), strict=True))])
    found = as_json("estimate", "gap.csv", "--dt=1", "--k-max=10")
    halves = np.split(walk(8000), 2)
    assert found["msd"][-1] == pytest.approx(plain_msd(halves, round(found["msd_time"][-1])), rel=1e-9)


def test_the_msd_at_uneven_times():
    rng = np.random.default_rng(1)
    waits = rng.exponential(2, 5000)
    t, x = np.cumsum(waits), np.cumsum(rng.normal(0, np.sqrt(waits)))
    result = module.estimate(x, t=t)
    assert (result.msd_time[2], result.msd[2]) == pytest.approx((np.mean(t[3:] - t[:-3]), plain_msd([x], 3)), rel=1e-9)


def short_noisy_tracks(seed):
    return noisy(6000, 0.7, seed).reshape(500, 12).T[:, :, None]


def uneven_noisy_walk(seed):
    rng = np.random.default_rng(seed)
    waits = rng.exponential(1, 5000)
    return module.estimate(np.cumsum(rng.normal(0, np.sqrt(waits))) + rng.normal(0, 0.7, 5000), t=np.cumsum(waits))


@pytest.mark.parametrize(
    "estimate",
    [
        lambda seed: module.estimate(noisy(5000, 0.7, seed), 1),
        lambda seed: module.estimate(short_noisy_tracks(seed), 1),
        lambda seed: module.estimate(in_trap(20000, 0.02, seed) + noisy(20000, 0.7, seed) - walk(20000, seed), 1),
        uneven_noisy_walk,
    ],
)
def test_the_localisation_error_and_its_own_error_are_right(estimate):
    results = [estimate(seed) for seed in range(40)]
    scores = np.array([(one.localisation_error - 0.7) / one.localisation_error_se for one in results])
    scores = scores[np.isfinite(scores)]
    assert len(scores) > 30  # a fit takes a needless pole now and then
    assert abs(scores.mean()) < Z_LIMIT / np.sqrt(len(scores))
    assert abs(scores.std() - 1) < Z_LIMIT / np.sqrt(2 * len(scores))


def test_blur_is_allowed_for_and_a_trap_is_no_noise():
    blurred = walk(800000).reshape(-1, 40).mean(axis=1) / np.sqrt(40)
    result = module.estimate(blurred + np.random.default_rng(2).normal(0, 0.7, len(blurred)), 1)
    assert abs(result.localisation_error_blurred - 0.7) < Z_LIMIT * result.localisation_error_se
    assert result.localisation_error < 0.6
    for clean in (blurred, walk(20000), in_trap(20000, 0.1, 1)):
        assert np.isnan(module.estimate(clean, 1).localisation_error)


@pytest.mark.parametrize(("length", "count", "advice"), [(6, 2000, "saSPT"), (2000, 20, "per_track=")])
def test_a_mixture_is_in_the_verdict_and_its_advice_can_be_followed(length, count, advice):
    steps = np.random.default_rng(1).normal(size=(length, count, 2)) * np.tile([1, 3], count // 2)[:, None]
    result = module.estimate(np.cumsum(steps, axis=0), 1)
    assert "mixture" in result.reason
    (text,) = (finding.text for finding in result.findings if finding.code == "mixed_tracks")
    assert advice in text and ("per_track" in text) == (length > 6)
    if length > 6:
        assert ((result.per_track["D"] > 2) == np.tile([False, True], count // 2)).all()


def test_the_quoted_A_lies_within_the_axes():
    rng = np.random.default_rng(1)
    tracks = [np.cumsum(rng.normal(0, size, (n, 2)), axis=0) for size, n in [(3, 3)] * 3000 + [(1, 120)] * 40]
    result = module.estimate(tracks, 1)
    assert result.cause == "mixed_tracks"
    axes = result.plot().axes[0]
    assert axes.get_ylabel().startswith("local")
    low, high = axes.get_ylim()
    assert low < result.A_low < result.A_high < high


def test_a_short_window_says_where_it_starts():
    result = module.estimate(in_trap(50000, 0.5, 1), 1)
    assert (result.cause, result.k_low) == ("short_window", 1)
    assert "starts at the first lag, so sample faster" in result.reason and " if " not in result.reason
