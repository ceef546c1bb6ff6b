"""`estimate`: time stamps, gaps, transforms and the forms of its answer."""

from datetime import datetime, timedelta, timezone

import h5py
import numpy as np
import pytest

from driver import Z_LIMIT, as_json, datasets, monorun, run, walk, write

N = 20000
X = walk(N)
STEPS = np.arange(N)
RANDOM = np.random.default_rng(2)
START = datetime(2024, 2, 28, 23, 50, tzinfo=timezone.utc)


def with_stamps(stamps, values=X):
    return write("data.csv", ["time,x", *(f"{stamp},{x}" for stamp, x in zip(stamps, values, strict=True))])


def dates(seconds, form):
    return [(START + timedelta(seconds=seconds * n)).strftime(form) for n in range(N)]


def plain(values=X, *flags):
    np.save("plain.npy", values)
    return as_json("estimate", "plain.npy", "--dt", 1, *flags)


# The stamps, the true spacing, and how far a stamp can be off.
STAMPS = {
    "seconds": (STEPS * 0.1, 0.1, 0),
    "unix": ([f"{1700000000 + n // 1000}.{n % 1000:03}" for n in STEPS], 0.001, 0),
    "nanoseconds": (1700000000123456789 + STEPS * 250, 250e-9, 0),
    "iso": (dates(0.25, "%Y-%m-%dT%H:%M:%S.%fZ"), 0.25, 0),
    "zones": (
        [
            (START + timedelta(minutes=n)).astimezone(timezone(timedelta(hours=n // 9000))).isoformat(" ")
            for n in range(N)
        ],
        60,
        0,
    ),
    "days": (dates(86400, "%Y-%m-%d"), 86400, 0),
    "german": (dates(60, "%d.%m.%Y %H:%M"), 60, 0),
    "american": (dates(60, "%m/%d/%Y %I:%M %p"), 60, 0),
    "past_midnight": (dates(10, "%H:%M:%S"), 10, 0),
    "jitter": ((STEPS + RANDOM.uniform(-0.05, 0.05, N)) * 0.01, 0.01, 0.0005),
    "heavy_jitter": ((STEPS + RANDOM.uniform(-0.45, 0.45, N)) * 0.01, 0.01, 0.0045),
    "gaussian_jitter": ((STEPS + RANDOM.normal(0, 0.15, N)) * 0.01, 0.01, 0.006),
    "repeating": ([f"{n / 400:.2f}" for n in STEPS], 0.0025, 0.005),
    "whole_seconds": (dates(1 / 30, "%Y-%m-%d %H:%M:%S"), 1 / 30, 1),
    "rounded_60": ([f"{n / 60:.2f}" for n in STEPS], 1 / 60, 0.005),
    "rounded_80": ([f"{n / 80:.2f}" for n in STEPS], 1 / 80, 0.005),
    "rounded_150": ([f"{n / 150:.2f}" for n in STEPS], 1 / 150, 0.005),
    "four_digits": ([f"{n * 0.02:.4g}" for n in STEPS], 0.02, 0.05),
    "single_precision": ((1000 + STEPS * 0.001).astype(np.float32), 0.001, 1e-4),
}


@pytest.mark.parametrize("kind", STAMPS)
def test_stamps_give_the_spacing(kind):
    stamps, dt, error = STAMPS[kind]
    result = as_json("estimate", with_stamps(stamps))
    # The first and the last stamp alone would do this well.
    assert abs(result["dt"] - dt) <= 2 * error / N
    assert (result["missing"], result["L"]) == (0, plain()["L"])


LOST = {
    "singly": RANDOM.random(N) < 0.05,
    "blocks": np.repeat(RANDOM.random(N // 50) < 0.05, 50),
    "every_twentieth": STEPS % 20 == 7,
    "one_long": (STEPS >= 7000) & (STEPS < 8000),
}


@pytest.mark.parametrize("pattern", LOST)
def test_gaps_are_counted_and_never_joined(pattern):
    lost = LOST[pattern] & (STEPS > 0) & (STEPS < N - 1)
    holed = np.where(lost, np.nan, X)
    expected = plain(holed)
    assert expected["verdict"] == "ok"
    assert abs(expected["A_corrected"] - 1) < Z_LIMIT * expected["A_se"]
    # A sum of 20,000 terms in another order.
    assert expected["A_hat"][4] == pytest.approx(
        np.sqrt(np.nanmean((holed[5:] - holed[:-5]) ** 2) / 5), rel=N * 2.3e-16
    )
    cells = np.where(lost, "", X.astype(str))
    jittered = STEPS + np.random.default_rng(3).uniform(-0.2, 0.2, N)
    for read in [
        lambda: as_json("estimate", with_stamps(STEPS[~lost], X[~lost])),
        lambda: as_json("estimate", with_stamps(jittered[~lost], X[~lost])),
        lambda: as_json("estimate", with_stamps(STEPS, cells)),
        lambda: as_json("estimate", with_stamps(STEPS, np.where(lost, "NA", cells)), "--dt", 1),
        lambda: as_json("estimate", write("bare.txt", cells), "--dt", 1),
    ]:
        result = read()
        assert (result["missing"], result["samples"]) == (lost.sum(), N - lost.sum())
        assert result["gaps"] == np.sum(np.diff(lost.astype(int)) == 1)
        assert result["L"][0] == expected["L"][0]
        assert result["A_naive"] * np.sqrt(result["dt"]) == pytest.approx(expected["A_naive"], rel=N * 2.3e-16)


def test_periods_and_logarithms():
    angle = X / 10
    wrapped = (angle + np.pi) % (2 * np.pi) - np.pi
    expected = pytest.approx(plain(angle)["A_hat"], rel=1e-9)  # the bound on the program's sums
    assert plain(wrapped, "--period", "2pi")["A_hat"] == expected
    assert plain(np.exp(angle), "--log")["A_hat"] == expected
    header = ["#! FIELDS time phi", "#! SET min_phi -pi", "#! SET max_phi pi"]
    assert (
        as_json("estimate", write("COLVAR", header + [f" {n} {x}" for n, x in enumerate(wrapped)]))["A_hat"] == expected
    )
    assert "--period" in plain(wrapped)["notes"][0]
    for values in (angle, RANDOM.normal(size=N), RANDOM.random(N)):
        assert not any("--period" in note for note in plain(values)["notes"])


def test_text_json_and_hdf5_agree():
    result = plain(X, "--out", "result.h5", "--indicator", "variance")
    with h5py.File("result.h5") as file:
        for name in set(file) - {"tube", "run_length", "msd_lag", "verdict", "cause"}:
            stored = np.atleast_1d(file[name][()])
            printed = [] if result[name] is None else np.atleast_1d(result[name]).tolist()
            assert stored[~np.isnan(stored)].tolist() == printed, name
        assert (file["verdict"][()], result["verdict"], file.attrs["dt"]) == (0, "ok", 1)
    assert result["D"] == result["A_corrected"] ** 2 / 2
    text = monorun("estimate", "plain.npy", "--dt", 1, "--details").stdout
    for part in ("plain.npy", "20000", "95% interval", "D = A^2/2", "A_star", result["reason"][:40], "L(k)", "*"):
        assert part in text


@pytest.mark.parametrize(
    "values", [np.zeros(N), STEPS / 3, RANDOM.normal(size=N), X[:5]], ids=["constant", "line", "noise", "tiny"]
)
def test_no_scale_is_an_answer_without_a_number(values):
    result = plain(values, "--out", "result.h5")
    assert [result[name] for name in ("verdict", "A_corrected", "A_se", "A_low", "A_high", "D")] == ["no_scale"] + 5 * [
        None
    ]
    assert "nan" not in monorun("estimate", "plain.npy", "--dt", 1).stdout


def test_a_study_of_fibers_and_estimate_agree():
    run("out", "--analysis.angles=simulated")
    result = as_json("estimate", "out/study.h5", "--dataset", "alpha[2,1]", "--dt", 5e-4, "--k-max", 100)
    data = datasets("out")
    for name in ("A_star", "A_extqv"):
        assert result[name] == data[name][2, 1]
    # The study knows the form of a fiber's memory. Of two sound estimates from one series, the difference has the
    # variance of the rougher less that of the better.
    spread = np.sqrt(result["A_se"] ** 2 - data["A_se"][2, 1] ** 2)
    assert abs(result["A_corrected"] - data["A_corrected"][2, 1]) < Z_LIMIT * spread
