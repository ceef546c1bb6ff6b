"""Where users wait: short paths, short series, and many tracks on several cores."""

import numpy as np

from timing import BUILD, SHORT_ROUNDS, bound, compare, medians, program, row, study

BEFORE_THREADS = BUILD / "release-3c3e451/build/monorun"


def short_series() -> None:
    short_paths = ("path.samples=1000", "study.replicates=2500")
    timers = {f"k_max = {k}": program(study(*short_paths, f"analysis.k_max={k}")) for k in (20, 400)}
    t = medians(timers | {"paper": program(study())})
    paper = 1e9 * t["paper"] / (32 * 800_000)
    for lags in timers:
        short = 1e9 * t[lags] / (10_000 * 1000)
        work = f"a sample in paths of 1,000, with {lags}"
        bound(work, f"{short:.0f} ns", f"in paper-size paths: {paper:.0f} ns", short / paper, 5)
    np.savetxt("short.csv", np.random.default_rng(1).normal(size=1000).cumsum())
    words = ["estimate", "short.csv", "--dt=1"]
    timers = {"ours": program([BUILD / "monorun", *words]), "start": program([BUILD / "monorun", "--version"])}
    if BEFORE_THREADS.exists():
        timers["before"] = program([BEFORE_THREADS, *words])
    t = medians(timers, 4 * SHORT_ROUNDS)
    row("`estimate` on 1,000 samples", f"{t['ours']:.3g} s", f"the start alone: {t['start']:.3g} s")
    if "before" in t:
        compare("the same", t["ours"], "the release 3c3e451", t["before"], 2)


def threads() -> None:
    rng = np.random.default_rng(1)
    for work, shape in (("1,000 atoms × 10⁴ frames", (10_000, 1000, 3)), ("10⁵ tracks of 50 points", (50, 100_000, 2))):
        np.save("pool.npy", rng.normal(size=shape).cumsum(axis=0))
        words = [BUILD / "monorun", "estimate", "pool.npy", "--dt=1"]
        t = medians({"one": program(words), "two": program(words, 2)}, 3)
        compare(f"{work}, on two cores", t["two"], "one core", t["one"], 1.7)
