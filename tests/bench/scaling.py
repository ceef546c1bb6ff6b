"""How a study's time and memory grow with ranks, storage and size."""

import os
import re
import signal
import subprocess
import threading
import time
from pathlib import Path

import numpy as np

from timing import (
    BUILD,
    CORES,
    SHORT_ROUNDS,
    Timer,
    Words,
    bound,
    compare,
    medians,
    on_cores,
    peak_bytes,
    program,
    row,
    study,
    under_mpirun,
)

SHORT = ("path.samples=1000", "analysis.k_max=20")


def with_one_rank_slowed(words: Words, slowed: int) -> Timer:
    """Stops one of two ranks for half of every 40 ms."""

    def pause(launcher: subprocess.Popen[bytes]) -> None:
        children = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children")
        try:
            while len(ranks := children.read_text().split()) < 2:
                time.sleep(0.01)
            while True:
                for number in (signal.SIGSTOP, signal.SIGCONT):
                    os.kill(int(ranks[slowed]), number)
                    time.sleep(0.02)
        except OSError:  # the run has ended
            pass

    def timer() -> float:
        start = time.perf_counter()
        line = on_cores(under_mpirun(2, [*words, "--overwrite"]), 2)
        with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as launcher:
            threading.Thread(target=pause, args=[launcher]).start()
            if launcher.wait() != 0:
                raise SystemExit("The slowed run failed.")
        return time.perf_counter() - start

    return timer


def side_by_side(words: Words) -> float:
    """Two copies that share nothing but the machine."""
    subprocess.run(["rm", "-rf", "one", "other"], check=True)
    start = time.perf_counter()
    lines = [["taskset", "-c", str(core), *map(str, under_mpirun(1, words))] for core in CORES[:2]]
    for name in ("one", "other"):
        os.mkdir(name)
    quiet = subprocess.DEVNULL
    copies = [
        subprocess.Popen(line, cwd=name, stdout=quiet, stderr=quiet)
        for line, name in zip(lines, ("one", "other"), strict=True)
    ]
    if any([copy.wait() for copy in copies]):
        raise SystemExit("A run failed.")
    return time.perf_counter() - start


def ranks() -> None:
    """The study is so long that the launch, which more ranks don't shorten, leaves room for the target."""
    if len(CORES) < 2:
        return
    words = study("study.replicates=256")
    timers = {"1": program(under_mpirun(1, words)), "2": program(under_mpirun(2, words), 2)}
    timers["halves"] = lambda: side_by_side(study("study.replicates=128"))
    timers["launch"] = program(under_mpirun(2, study(*SHORT)), 2)
    t = medians(timers | {f"slow {rank}": with_one_rank_slowed(words, rank) for rank in (0, 1)}, 3)
    compare("1,024 paths on 2 ranks", t["2"], "1 rank", t["1"], 1.9)
    compare("the machine's limit: two separate runs of 512 paths at once", t["halves"], "1 rank", t["1"])
    row("the launch: 32 short paths on 2 ranks", f"{t['launch']:.3g} s")
    ideal = t["1"] / 1.5
    for rank in (0, 1):
        bound(
            f"the same, rank {rank} at half speed",
            f"{t[f'slow {rank}']:.3g} s",
            f"ideal: {ideal:.3g} s",
            t[f"slow {rank}"] / ideal,
            1.15,
        )


def storage() -> None:
    mebibytes = round(64 * 3 * 8 * 800001 / 2**20)
    dd = ["dd", "if=/dev/zero", "of=out", "bs=1M", f"count={mebibytes}", "conv=fdatasync"]
    t = medians(
        {
            "none": program(study("study.replicates=16")),
            "all": program(study("study.replicates=16", "output.paths=all")),
            "dd": program(dd),
        }
    )
    bound(
        f"storing 64 paths, {mebibytes} MiB",
        f"adds {t['all'] - t['none']:.3g} s",
        f"`dd`: {t['dd']:.3g} s",
        (t["all"] - t["none"]) / t["dd"],
        1.3,
    )


def indicators() -> None:
    names = ("mean", "remaining", "variance", "frequency")
    t = medians({name: program(study(f"analysis.indicator={name}")) for name in names}, 3)
    for name in names[1:]:
        work = f"32 paths with the indicator `{name}`"
        bound(work, f"{t[name]:.3g} s", f"`mean`: {t['mean']:.3g} s", t[name] / t["mean"], 4)


def flaws() -> None:
    random = np.random.default_rng(1)
    x = np.cumsum(random.normal(size=10**7))
    # Rounding to 1.1 times a step's size makes 40% of the steps ties.
    series = {"clean": x, "5% gaps": np.where(random.random(x.size) < 0.05, np.nan, x), "40% ties": np.round(x / 1.1)}
    files = {name: Path(f"series{i}.npy") for i, name in enumerate(series)}
    for name, values in series.items():
        np.save(files[name], values)
    timers = {name: program([BUILD / "monorun", "estimate", file, "--dt", 1]) for name, file in files.items()}
    t = medians(timers, SHORT_ROUNDS)
    for name in [*series][1:]:
        bound(f"10⁷ samples with {name}", f"{t[name]:.3g} s", f"clean: {t['clean']:.3g} s", t[name] / t["clean"], 2)


def tenfold(what: str, small: Words, large: Words, most: float = 11) -> None:
    t = medians({"small": program(small), "large": program(large)}, 3)
    bound(f"ten times the {what}", f"{t['large']:.3g} s", f"{t['small']:.3g} s", t["large"] / t["small"], most)


def lags() -> None:
    tenfold("k_max, from 400", study(), study("analysis.k_max=4000"), most=4)
    tenfold("k_max, from 2,000", *(study(f"analysis.k_max={k_max}", "study.replicates=2") for k_max in (2000, 20000)))


def growth() -> None:
    tenfold("samples, from 8·10⁵", study(), study("path.samples=8e6"))
    tenfold("paths, from 32", study(), study("study.replicates=80"))
    tenfold("short paths, from 10⁴", study(*SHORT, "study.replicates=2500"), study(*SHORT, "study.replicates=25000"))


def memory() -> None:
    for what, settings in (
        ("paper-size paths, all stored", ["output.paths=all"]),
        ("10⁷ samples a path, all stored", ["path.samples=1e7", "study.replicates=1", "output.paths=all"]),
        ("10⁴ short paths", [*SHORT, "study.replicates=2500"]),
        ("10⁵ short paths", [*SHORT, "study.replicates=25000"]),
    ):
        peak = peak_bytes(study(*settings))
        bound(f"peak memory of a rank: {what}", f"{peak / 2**20:.0f} MiB", "1 GiB", peak / 2**30, 1)


def large_file() -> None:
    """Without the note of a clean close, the second run checks every checksum."""
    words = under_mpirun(2, study("study.replicates=60", "output.paths=all"))
    seconds = program(words, 2)()
    Path("out/.study.closed").unlink()
    log = subprocess.run(on_cores(words, 2), check=True, capture_output=True, text=True).stderr
    if not re.search(r"Computed 0 path", log):
        raise SystemExit(f"The large file did not read back:\n{log}")
    row(
        f"a `study.h5` of {Path('out/study.h5').stat().st_size / 2**30:.1f} GiB on 2 ranks, checksums verified",
        f"{seconds:.3g} s",
    )
