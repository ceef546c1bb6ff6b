"""Times programs and functions. Rivals take turns within each round, so that a noisy machine treats them alike."""

import os
import subprocess
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"
CORES = sorted(os.sched_getaffinity(0))
ROUNDS = int(os.environ.get("MONORUN_BENCHMARK_ROUNDS", "5"))
SHORT_ROUNDS = 3 * ROUNDS  # for runs that one slow spell of the host can cover whole

Words = Sequence[object]
Timer = Callable[[], float]


def on_cores(words: Words, count: int = 1) -> list[str]:
    return ["taskset", "-c", ",".join(map(str, CORES[:count])), *map(str, words)]


def under_mpirun(count: int, words: Words) -> list[object]:
    return ["mpirun", "-n", count, "--bind-to", "none", *words]


def output_of(words: Words, cores: int = 1) -> str:
    return subprocess.run(on_cores(words, cores), check=True, capture_output=True, text=True).stdout


def seconds_of(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def program(words: Words, cores: int = 1) -> Timer:
    """Times the whole process. What an earlier one wrote is removed first, outside the time."""

    def timer() -> float:
        subprocess.run(["rm", "-rf", "out"], check=True)
        os.sync()
        return seconds_of(lambda: output_of(words, cores))

    return timer


def study(*settings: str) -> list[object]:
    """32 paper-size paths with the default scheme, none stored, but for the settings."""
    chosen = dict(setting.split("=") for setting in ("output.paths=none", *settings))
    return [
        BUILD / "monorun",
        "run",
        ROOT / "config/demo.ini",
        "--out",
        "out",
        *(f"--{k}={v}" for k, v in chosen.items()),
    ]


def peak_bytes(words: Words) -> float:
    subprocess.run(["rm", "-rf", "out"], check=True)
    output_of(["/usr/bin/time", "--format=%M", "--output=peak", *words])
    return 1024 * float(Path("peak").read_text())


def medians(timers: dict[str, Timer], rounds: int = ROUNDS) -> dict[str, float]:
    times = [{name: timer() for name, timer in timers.items()} for _ in range(rounds)]
    return {name: median(one[name] for one in times) for name in timers}


def row(work: str, measured: str, against: str = "", ratio: str = "", target: str = "") -> None:
    print(f"| {work} | {measured} | {against} | {ratio} | {target} |", flush=True)


def compare(work: str, ours: float, rival: str, theirs: float, least: float | None = None) -> None:
    target = "" if least is None else f"≥ {least:g}: {'met' if theirs / ours >= least else 'MISSED'}"
    row(work, f"{ours:.3g} s", f"{rival}: {theirs:.3g} s", f"{theirs / ours:.3g}", target)


def bound(work: str, measured: str, against: str, ratio: float, most: float) -> None:
    row(work, measured, against, f"{ratio:.3g}", f"≤ {most:g}: {'met' if ratio <= most else 'MISSED'}")
