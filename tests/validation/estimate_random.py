"""Usage: estimate_random.py monorun|stacie DIR

Estimates A for the random series and the standard examples, and writes a row for each to a CSV file in DIR.
A run that was stopped goes on where it was.
"""

import csv
import json
import multiprocessing
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from stacie import ExpPolyModel, compute_spectrum, estimate_acint

from examples import EXAMPLES, example
from mixtures import TUNED_ON, mixture
from shaped import shaped

MONORUN = os.environ.get("MONORUN", Path(__file__).parents[2] / "build/monorun")
CASES = [
    *((name, number) for name in EXAMPLES for number in range(100, 164)),
    *(("mixtures", number) for number in range(TUNED_ON, TUNED_ON + 2000)),
    *(("shaped", number) for number in range(2000)),
]
KEPT = ["verdict", "cause", "A_corrected", "A_se", "A_low", "A_high", "A_without_jumps", "scale_count"]


def make(kind, number):
    return {"mixtures": mixture, "shaped": shaped}[kind](number) if kind not in EXAMPLES else example(kind, number)


def seconds_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def with_monorun(case):
    series = make(*case)
    truth = {"recipe": series.recipe, "A": series.long_time_A, "plateaus": " ".join(map(str, series.plateaus))}
    rows = []
    with tempfile.NamedTemporaryFile(suffix=".npy") as file:
        np.save(file.name, series.x)
        for scale in ("auto", "coarsest"):
            start = seconds_of_children()
            words = [MONORUN, "estimate", file.name, "--dt", "1", "--scale", scale, "--json"]
            found = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
            seconds = seconds_of_children() - start
            rows.append(truth | {"scale": scale, "seconds": seconds} | {name: found[name] for name in KEPT})
    return rows


def with_stacie(case):
    increments = np.diff(make(*case).x)[None, :]
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            spectrum = compute_spectrum(increments, prefactors=2.0, include_zero_freq=False)
            A = float(np.sqrt(estimate_acint(spectrum, ExpPolyModel([0, 2])).acint))
        except (ValueError, RuntimeError):  # no cutoff gave a fit
            A = None
    return [{"A_corrected": A, "seconds": time.process_time() - start}]


def main(tool, directory):
    path = directory / f"random-{tool}.csv"
    done = set()
    if path.exists():
        with path.open(newline="") as file:
            done = {(row["kind"], int(row["number"])) for row in csv.DictReader(file)}
    # STACIE takes no gaps.
    cases = [case for case in CASES if case not in done and (tool, case[0]) != ("stacie", "shaped")]
    estimate = {"monorun": with_monorun, "stacie": with_stacie}[tool]
    with multiprocessing.Pool() as pool, path.open("a", newline="") as file:
        writer = csv.writer(file)
        for case, rows in zip(cases, pool.imap(estimate, cases), strict=True):
            if file.tell() == 0:
                writer.writerow(["kind", "number", *rows[0]])
            writer.writerows([*case, *row.values()] for row in rows)
            file.flush()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
