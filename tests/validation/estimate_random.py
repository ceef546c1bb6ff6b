"""Usage: estimate_random.py monorun|stacie DIR

Estimates A for the random series and the standard examples, and writes a row for each to a CSV file in DIR.
A run that was stopped goes on where it was.
"""

import csv
import multiprocessing
import resource
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from stacie import ExpPolyModel, PadeModel, compute_spectrum, estimate_acint

from check_random import PHYSICAL_FOR_PEER
from examples import EXAMPLES, example
from mixtures import TUNED_ON, mixture
from physical import physical
from results import estimate
from shaped import shaped

GENERATORS = {"mixtures": mixture, "shaped": shaped, "physical": physical}
CASES = [
    *((name, number) for name in EXAMPLES for number in range(100, 164)),
    *(("mixtures", number) for number in range(TUNED_ON, TUNED_ON + 2000)),
    *((kind, number) for kind in ("shaped", "physical") for number in range(2000)),
]
KEPT = ["verdict", "cause", "A_corrected", "A_se", "A_low", "A_high", "A_without_jumps", "scale_count"]


def make(kind, number):
    return GENERATORS[kind](number) if kind in GENERATORS else example(kind, number)


def seconds_of_children():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def with_monorun(case):
    series = make(*case)
    truth = {"recipe": series.recipe, "A": series.long_time_A, "plateaus": " ".join(map(str, series.plateaus))}
    rows = []
    for scale in ("auto", "coarsest"):
        start = seconds_of_children()
        found = estimate(series.x, "--scale", scale)
        seconds = seconds_of_children() - start
        rows.append(truth | {"scale": scale, "seconds": seconds} | {name: found[name] for name in KEPT})
    return rows


def stacie_with(model, increments):
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            spectrum = compute_spectrum(increments[None, :], prefactors=2.0, include_zero_freq=False)
            A = float(np.sqrt(estimate_acint(spectrum, model).acint))
        except (ValueError, RuntimeError):  # no cutoff gave a fit
            A = None
    return {"A_corrected": A, "seconds": time.process_time() - start}


def with_stacie(case):
    series = make(*case)
    increments = np.diff(series.x)
    models = {"ExpPoly": ExpPolyModel([0, 2])}
    if case[0] == "physical":
        # It takes no gaps, and an A of 0 has no relative error.
        if np.isnan(increments).any() or series.long_time_A == 0:
            return [{"model": "none", "A_corrected": None, "seconds": 0}] * 2
        models["Pade"] = PadeModel([0, 2], [2])
    return [{"model": name} | stacie_with(model, increments) for name, model in models.items()]


def is_for_peer(kind, number):
    return kind != "shaped" and (kind != "physical" or number < PHYSICAL_FOR_PEER)


def main(tool, directory):
    path = directory / f"random-{tool}.csv"
    done = set()
    if path.exists():
        with path.open(newline="") as file:
            done = {(row["kind"], int(row["number"])) for row in csv.DictReader(file)}
    cases = [case for case in CASES if case not in done and (tool != "stacie" or is_for_peer(*case))]
    rows_of = {"monorun": with_monorun, "stacie": with_stacie}[tool]
    with multiprocessing.Pool() as pool, path.open("a", newline="") as file:
        writer = csv.writer(file)
        for case, rows in zip(cases, pool.imap(rows_of, cases), strict=True):
            if file.tell() == 0:
                writer.writerow(["kind", "number", *rows[0]])
            writer.writerows([*case, *row.values()] for row in rows)
            file.flush()


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
