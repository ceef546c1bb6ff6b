"""monorun beside the textbook loop, Numba, JAX, NumPy and pandas."""

import json
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas

import peers
from timing import (
    BUILD,
    ROUNDS,
    SHORT_ROUNDS,
    Timer,
    bound,
    compare,
    medians,
    output_of,
    peak_bytes,
    program,
    row,
    seconds_of,
    study,
)

EULER = ("path.scheme=euler", "path.substeps=250")
STEPS = 800000 * 250
RELEASED = BUILD / "release-0d23ad4/build/monorun"
# Some targets are halved without AVX-512.
SHARE = 1 if "AVX-512" in output_of([BUILD / "monorun", "--version"]) else 0.5


def check_angles(name: str, rms: float, increments: int) -> None:
    """All must show the integrated Ornstein-Uhlenbeck variance that our own tests hold us to."""
    x = peers.DT / (peers.EPSILON**2 * peers.R)
    expected = peers.A * np.sqrt(peers.DT * (1 + np.expm1(-x) / x))
    # 4.5 standard errors, with one independent increment in three, and 0.1% for the Euler step.
    if abs(rms / expected - 1) > 4.5 * np.sqrt(3 / (2 * increments)) + 1e-3:
        raise SystemExit(f"{name} computes something else: {rms} for {expected}")


def textbook_path() -> float:
    seconds, rms, *_ = map(float, output_of([BUILD / "tests/bench/textbook", 200000]).split())
    check_angles("The textbook loop", rms, 200000)
    return 4 * seconds


def peer_path(name: str) -> Timer:
    angles = peers.SIMULATORS[name]()  # compiles it
    increments = np.diff(angles[:, 10:])
    check_angles(name, np.sqrt(np.mean(increments**2)), increments.size)
    return lambda: float(seconds_of(peers.SIMULATORS[name]) * 800000 / angles[:, 1:].size)


def kernels() -> dict[str, Any]:
    lines = (line.split() for line in output_of([BUILD / "tests/bench/bench_kernels", "series.f64"]).splitlines())
    return {name: np.array(values, dtype=float).squeeze() for name, *values in lines}


def simulation() -> None:
    np.zeros(1000).tofile("series.f64")
    one_path = ("grid.A=5", "grid.v=0.1", "study.replicates=1")
    timers = {"textbook loop": textbook_path} | {name: peer_path(name) for name in peers.SIMULATORS}
    rivals = list(timers)
    timers |= {"euler": program(study(*EULER)), "default": program(study()), "one": program(study(*EULER, *one_path))}
    timers |= {name: partial(lambda key: float(kernels()[key]), name) for name in ("euler_step", "normal")}
    t = medians(timers)
    program(study(*EULER, *one_path, "analysis.angles=simulated", "path.samples=100000"))()
    check_angles("monorun", pandas.read_csv("out/estimates.csv").A_naive[0] * np.sqrt(peers.DT), 100000)
    row(
        "a step of `euler`, 16 paths at once",
        f"{t['euler_step'] * 1e9:.2f} ns",
        f"its normal alone: {t['normal'] * 1e9:.2f} ns",
    )
    for name in rivals:
        row(f"a step of `euler`: {name}", f"{t[name] / STEPS * 1e9:.1f} ns")
    fastest = min(rivals[1:], key=lambda name: t[name])
    compare("32 paths, `euler`", t["euler"], "textbook loop", 32 * t["textbook loop"], 35 * SHARE)
    compare("32 paths, `euler`", t["euler"], fastest, 32 * t[fastest], 8 * SHARE)
    compare("32 paths, default scheme", t["default"], "textbook loop", 32 * t["textbook loop"], 320)
    compare("1 path, `euler`", t["one"], "textbook loop", t["textbook loop"], 6 * SHARE)


def release() -> None:
    """A shared host slows 0.1.0 more than it slows today's code, so the fastest runs are compared too."""
    if not RELEASED.exists():
        return
    for work, words, least, rounds in (("default scheme", study(), 1.5, 31), ("`euler`", study(*EULER), 1.1, ROUNDS)):
        timers = [program(words), program([RELEASED, *words[1:]])]
        ours, released = np.transpose([[timer() for timer in timers] for _ in range(rounds)])
        compare(f"32 paths, {work}", float(np.median(ours)), "monorun 0.1.0", float(np.median(released)), least)
        compare("the same, the fastest run of each", ours.min(), "monorun 0.1.0", released.min(), least)


def curves() -> None:
    x = peers.SIMULATORS["Numba, 32 paths at once"]()
    x = np.cumsum(np.resize(np.diff(x).ravel(), 800000) + np.random.default_rng(1).normal(0, 0.01, 800000))
    x.tofile("series.f64")
    ours = kernels()
    rivals = {"NumPy": peers.numpy_curves, "Numba": peers.numba_curves}
    for function in rivals.values():
        np.testing.assert_allclose(function(x), [ours["L"], ours["A_hat"]], rtol=1e-9)
    timers: dict[str, Timer] = {name: partial(seconds_of, partial(function, x)) for name, function in rivals.items()}
    t = medians(timers | {"ours": lambda: float(kernels()["curves"])})
    compare("curves, N = 8·10⁵, k_max = 400", t["ours"], "Numba", t["Numba"], 5 * SHARE)
    compare("curves, N = 8·10⁵, k_max = 400", t["ours"], "NumPy", t["NumPy"])


def csv() -> None:
    count = 10**7
    x = np.cumsum(np.random.default_rng(1).normal(size=count))
    for columns, flags in ((1, ["--dt", 1]), (2, []), (8, [])):
        with Path("table.csv").open("w") as file:
            file.write(",".join(["x", "time", *"abcdef"][:columns]) + "\n")
            others = ",0.125" * (columns - 2)
            file.writelines(
                f"{value:.6f},{n / 1000:.3f}{others}\n" if columns > 1 else f"{value:.6f}\n"
                for n, value in enumerate(x.tolist())
            )
        words = [BUILD / "monorun", "estimate", "table.csv", "--column", "x", "--json", *flags]
        answer = json.loads(output_of(words))
        naive = np.sqrt(np.mean(np.diff(pandas.read_csv("table.csv").x) ** 2) / answer["dt"])
        np.testing.assert_allclose(answer["A_naive"], naive, rtol=1e-9)
        timers = {"ours": program(words), "pandas": lambda: seconds_of(lambda: pandas.read_csv("table.csv"))}
        t = medians(timers, SHORT_ROUNDS if columns == 1 else ROUNDS)
        work = f"10⁷ CSV rows of {columns} column(s), to an answer"
        compare(work, t["ours"], "`pandas.read_csv` alone", t["pandas"], 1.2 if columns == 1 else 1)
        peak = peak_bytes(words)
        bound("its peak memory, in bytes a row", f"{peak / 2**20:.0f} MiB", "", peak / count, 40)
