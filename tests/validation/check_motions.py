"""Usage: check_motions.py [--quick]

Walls, fluids, traps, anomalous diffusion and drifts, each over a range of its parameters. Prints the tables of
docs/validation.md, and exits with 1 if a goal is missed. --quick takes every third case, and fewer trials.
"""

import multiprocessing
import sys
import zlib
from collections import Counter
from dataclasses import dataclass
from math import sqrt
from statistics import fmean

import numpy as np
from scipy.stats import binom

import motions
from results import Group, estimate, print_table

IS_QUICK = "--quick" in sys.argv
TRIALS = 8 if IS_QUICK else 64
CAMERA = {"noise": 0.3, "blur": True}


@dataclass
class Case:
    """Goals: `right` is mostly ok, and not wrong; `honest` not wrong; `named` mostly the cause; `shown` has none."""

    goal: str
    motion: str
    values: dict
    scale: str = "finest"
    length: int = 0  # the tracks' mean, where they end at random
    truth: float = 1.0

    def __str__(self):
        words = [f"{name}={value:g}" for name, value in self.values.items()]
        return " ".join([self.motion, *words, *([f"length={self.length}"] if self.length else [])])

    def trial(self, number):
        rng = np.random.default_rng([5, zlib.crc32(str(self).encode()), number])
        x = getattr(motions, self.motion)(rng, **self.values)
        x = motions.cut(rng, x, self.length) if self.length else x
        return estimate(x.ravel() if x.size == len(x) else x, "--scale", self.scale) | {"A": self.truth}


def pool(frames, tracks, **values):
    return {**values, "frames": frames, "tracks": tracks}


LEVELS = [
    *(
        Case("right" if width > 4 else "honest", "box", {"width": width, "frames": frames, **seen}, "auto")
        for frames, seen in ((10_000, {}), (200_000, {}), (200_000, CAMERA))
        for width in (4, 7, 15, 50)
    ),
    *(Case("right", "floor", {"height": height, "frames": 200_000}, "auto") for height in (2, 5, 20)),
    *(Case("right", "bacterium", {"radius": 4, "frames": 50_000, "aspect": aspect}) for aspect in (1, 3)),
    *(Case("right", "box", pool(20, 1000, width=width, dimensions=2), "auto") for width in (7, 15, 40)),
    *(Case("right", "box", pool(80, 2000, width=w, dimensions=2, **CAMERA), "auto", 12) for w in (7, 15)),
    *(Case("honest", "bacterium", pool(80, 1000, radius=r, **CAMERA), length=12) for r in (2, 3, 5, 10)),
    *(Case("right", "bacterium", pool(80, 5000, radius=r, **CAMERA), length=12) for r in (3, 5, 10)),
    *(Case("right", "fluid", {"time": time, "frames": 500_000}, "coarsest") for time in (0.01, 0.1, 1, 10)),
    *(Case("honest", "fluid", {"time": time, "frames": 500_000, "density": 8}, "auto") for time in (0.1, 1, 10)),
    *(Case("shown", "fluid", {"time": time, "frames": 10_000}, "auto") for time in (0.1, 1, 10)),
    *(Case("honest", "in_well", {"power": 4, "size": size, "frames": 100_000}) for size in (5, 15)),
    *(Case("shown", "in_well", {"power": 8, "size": size, "frames": 100_000}) for size in (5, 15)),
    *(
        Case("honest", "in_well", {"power": 4, "size": size, "frames": 100_000, "barrier": 2, "blur": True})
        for size in (5, 8, 15)
    ),
    *(Case("right", "ripples", {"kT": kT, "frames": 1_000_000}) for kT in (0.5, 1)),
    *(Case("right", "drifting", {"speed": speed, "frames": 20_000}, "auto") for speed in (0.05, 0.5)),
    *(Case("right", "drifting", pool(2000, 20, speed=speed, dimensions=2), "auto") for speed in (0.03, 0.1)),
]
TRAPS = [
    *(
        Case(
            goal,
            "washboard",
            {"tilt": tilt, "kT": kT, "dt": dt, "frames": frames},
            "coarsest",
            truth=motions.washboard_A(tilt, kT) * sqrt(dt),
        )
        for goal, tilt, kT, dt, frames in (
            ("named", 0.2, 0.1, 0.05, 500_000),
            ("named", 0.0, 0.15, 0.1, 20_000),
            ("honest", 0.4, 0.1, 0.05, 500_000),
            ("honest", 0.2, 0.2, 0.05, 500_000),
            ("honest", 0.3, 0.2, 0.1, 200_000),
            ("honest", 0.5, 0.2, 0.1, 200_000),
        )
    ),
    Case("named", "in_well", {"power": 2, "size": 10, "frames": 100_000}, "coarsest", truth=0),
    Case("named", "box", {"width": 20, "frames": 100_000}, "coarsest", truth=0),
    Case("named", "box", pool(20, 1000, width=10, dimensions=2), "coarsest", truth=0),
]
POWERS = [
    *(
        Case("named", "fractional", pool(12, 1000, exponent=exponent, **seen), "auto")
        for seen in ({}, CAMERA)
        for exponent in (0.3, 0.5, 0.7, 1.3, 1.6)
    ),
    *(
        Case("named", "fractional", pool(80, tracks, exponent=exponent, noise=0.3), "auto", 12)
        for tracks in (300, 10_000)
        for exponent in (0.5, 0.7)
    ),
    *(Case("named", "fractional", pool(n, tracks, exponent=0.7), "auto") for n, tracks in ((6, 3000), (100, 100))),
    Case("named", "fractional", pool(20_000, 1, exponent=0.7, dimensions=1), "auto"),
    *(Case("shown", "fractional", pool(12, 1000, exponent=exponent), "auto") for exponent in (0.85, 0.95)),
]


def at_most(count, share):
    """Fails once in 10,000 times where the true share is this."""
    return count <= binom.isf(1e-4, TRIALS, share)


def is_centred(misses):
    """The mean miss, in errors, is under 1. The mean of so many normal misses passes the rest once in 10,000 times."""
    return not misses or abs(fmean(misses)) < 1 + 3.7 / sqrt(len(misses))


def percent(values):
    return f"{fmean(values):.0%}" if values else ""


def others(group, usual):
    causes = Counter(row["cause"] for row in group.rows if row["cause"] != usual)
    return ", ".join(f"{count} `{cause}`" for cause, count in causes.most_common())


def misses_of(rows, name="A_corrected", error="A_se", truth=None):
    return [(row[name] - (row["A"] if truth is None else truth)) / row[error] for row in rows]


def level_row(case, group):
    ok = group.where(verdict="ok")
    misses = misses_of(ok.rows)
    wrong = sum(abs(miss) > 3 for miss in misses)
    figures = [""] * 3
    if ok.rows:
        figures = [f"{ok.bias():+.1%}", f"{ok.rmse():.1%}", f"{fmean(row['A_se'] for row in ok.rows):.1%}"]
    is_honest = at_most(wrong, 0.015) and is_centred(misses)
    is_met = {"right": is_honest and at_most(TRIALS - len(misses), 0.25), "honest": is_honest, "shown": True}
    return [case.scale, str(len(misses)), *figures, str(wrong), others(group, "diffusive")], is_met[case.goal]


def trap_row(case, group):
    named = group.where(cause="confined").rows
    wrong = sum(abs(miss) > 3 for miss in misses_of(group.where(verdict="ok").rows))
    under = sum(row["A_upper_bound"] < case.truth for row in named)
    medians = [
        f"{np.median([row[name] for row in named]):.3g}" if named else "" for name in ("A_upper_bound", "trap_size")
    ]
    is_met = (
        at_most(wrong, 0.015) and at_most(under, 0.05) and (case.goal != "named" or at_most(TRIALS - len(named), 0.1))
    )
    return [f"{case.truth:.2g}", str(len(named)), *medians, str(under), str(wrong), others(group, "confined")], is_met


def power_row(case, group):
    named = group.where(cause="anomalous").rows
    misses = misses_of(named, "exponent", "exponent_se", case.values["exponent"])
    means = [f"{fmean(row[name] for row in named):.3f}" if named else "" for name in ("exponent", "exponent_se")]
    is_met = at_most(len(group.where(verdict="ok").rows), 0.015) and at_most(TRIALS - len(named), 0.1)
    cells = [str(len(named)), *means, percent([abs(miss) < 1.96 for miss in misses]), others(group, "anomalous")]
    return cells, case.goal == "shown" or (is_met and is_centred(misses))


TABLES = [
    (LEVELS, level_row, ["`--scale`", "`ok` results", "bias", "RMSE", "mean SE", "off by > 3 SE"]),
    (
        TRAPS,
        trap_row,
        [
            "true long-time A",
            f"`confined`, of {TRIALS}",
            "median `A_upper_bound`",
            "median `trap_size`",
            "bound too low",
            "`ok` but off by > 3 SE",
        ],
    ),
    (POWERS, power_row, [f"`anomalous`, of {TRIALS}", "mean `exponent`", "mean SE", "coverage"]),
]


def missed_goals(workers):
    for cases, row_of, header in TABLES:
        table = []
        for case in cases[:: 3 if IS_QUICK else 1]:
            cells, is_met = row_of(case, Group(workers.map(case.trial, range(TRIALS))))
            table.append([str(case), case.goal, *cells])
            if not is_met:
                yield str(case)
        print_table(["motion", "goal", *header, "causes of the other results"], table)


if __name__ == "__main__":
    with multiprocessing.Pool() as processes:
        missed = list(missed_goals(processes))
    print("\n".join(f"MISSED: {goal}" for goal in missed) or "All goals are met.")
    sys.exit(1 if missed else 0)
