"""A(x) beside kramersmoyal and PyDaddy, and the time that it takes."""

import json
import sys
import warnings
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO

import numpy as np
import pydaddy
from kramersmoyal import km

from timing import BUILD, ROOT, bound, medians, output_of, peak_bytes, program, row

sys.path.append(str(ROOT / "tests/validation"))
from state_models import DOUBLE_WELL, GROWING, SMOOTH, SQUARE_ROOT

STRIDES = (1, 2, 4, 8, 16, 32, 64, 128)
SEEDS = range(4)


def estimate(name, *flags):
    return [BUILD / "monorun", "estimate", name, "--dt", GROWING.dt, "--json", *flags]


def with_monorun(y):
    np.save("y.npy", y)
    by = json.loads(output_of(estimate("y.npy", "--by-state")))["by_state"]
    return np.array(by["x"]), np.array(by["A"], float)


def with_kramersmoyal(y, stride=1):
    coefficients, edges = km(y[::stride], powers=2)
    return edges[0], np.sqrt(2 * np.maximum(coefficients[2], 0) / (stride * GROWING.dt))


def with_pydaddy(y):
    with warnings.catch_warnings(), redirect_stdout(StringIO()), redirect_stderr(StringIO()):
        warnings.simplefilter("ignore")
        found = pydaddy.Characterize([y], GROWING.dt, bins=40, show_summary=False).export_data()
    found = found.dropna()
    return found.x + np.diff(found.x).min() / 2, np.sqrt(found.diffusion)


def error_of(method, model, cases, *options):
    """The RMS of the relative error, over even steps through the central 90% of the states."""
    squares = []
    for x, y in cases:
        at = np.linspace(*np.quantile(x, [0.05, 0.95]), 50)
        squares.append((np.interp(at, *method(y, *options)) / model.A(at) - 1) ** 2)
    return np.sqrt(np.mean(squares))


def state_peers() -> None:
    models = {"0.5 √(1 + x²)": GROWING, "square root": SQUARE_ROOT, "double well": DOUBLE_WELL, "smooth": SMOOTH}
    for name, model in models.items():
        for noise in (0, 0.02):
            cases = [model.but(noise=noise).series(np.random.default_rng(seed)) for seed in SEEDS]
            strided = [error_of(with_kramersmoyal, model, cases, stride) for stride in STRIDES]
            peers = (
                f"kramersmoyal: {strided[0]:.2%}, and {min(strided):.2%} at its best stride; "
                f"PyDaddy: {error_of(with_pydaddy, model, cases):.2%}"
            )
            row(f"error of A(x): {name}, noise {noise}", f"{error_of(with_monorun, model, cases):.2%}", peers)


def state_costs() -> None:
    y = GROWING.but(samples=10**7, noise=0.02).series(np.random.default_rng(1))[1]
    np.save("long.npy", y)
    np.save("short.npy", y[: 10**6])
    long, short = estimate("long.npy", "--by-state"), estimate("short.npy", "--by-state")
    seconds = medians({"long": program(long), "short": program(short), "plain": program(estimate("long.npy"))})
    shown = {name: f"{value:.3g} s" for name, value in seconds.items()}
    bound("`--by-state` on 10⁷ samples", shown["long"], "5 s", seconds["long"] / 5, 1)
    row("the same without the flag", shown["plain"])
    bound("that over 10⁶ samples", shown["long"], shown["short"], seconds["long"] / seconds["short"], 11)
    most, least = peak_bytes(long), peak_bytes(short)
    bound("its peak memory over that of 10⁶", f"{most / 2**20:.0f} MiB", f"{least / 2**20:.0f} MiB", most / least, 11)
