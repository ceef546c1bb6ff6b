"""Usage: check_validation.py DIR

Prints the tables of docs/validation.md from the results that scripts/validate.sh left in DIR, and exits with 1
if a goal is missed.
"""

import csv
import sys
from collections import defaultdict
from dataclasses import dataclass
from math import sqrt
from pathlib import Path
from statistics import fmean

Row = dict[str, str]


@dataclass
class Group:
    """The series or paths that share their parameters."""

    key: tuple[str, ...]
    rows: list[Row]

    def answered(self) -> list[Row]:
        return [row for row in self.rows if row["verdict"] != "no_scale"]

    def errors(self, name: str = "A_corrected") -> list[float]:
        return [100 * (float(row[name]) / float(row["A"]) - 1) for row in self.answered()]

    def bias(self, name: str = "A_corrected") -> float:
        return fmean(self.errors(name))

    def rmse(self) -> float:
        return sqrt(fmean(error**2 for error in self.errors()))

    def coverage(self) -> float:
        return 100 * fmean(float(row["A_low"]) <= float(row["A"]) <= float(row["A_high"]) for row in self.answered())

    def cells(self) -> list[str]:
        verdicts = "/".join(
            str(sum(row["verdict"] == name for row in self.rows)) for name in ("ok", "marginal", "no_scale")
        )
        if not self.answered():
            return [*self.key, "", "", "", "", verdicts]
        figures = f"{self.bias('A_star'):+.1f}% {self.bias():+.2f}% {self.rmse():.2f}% {self.coverage():.1f}%"
        return [*self.key, *figures.split(), verdicts]


def meets(goal: str, group: Group) -> bool:
    if goal == "no_scale":
        return all(row["verdict"] == "no_scale" and row["A_corrected"] == "nan" for row in group.rows)
    if goal == "degrades":
        return all(abs(error) < 10 for error in Group((), [r for r in group.rows if r["verdict"] == "ok"]).errors())
    if len(group.answered()) < 0.98 * len(group.rows):
        return False
    if goal == "fiber":
        return abs(group.bias()) < 0.3 and group.rmse() < 0.7 and 92 <= group.coverage() <= 98
    if goal == "near":
        return fmean(abs(error) < 10 for error in group.errors()) > 0.98
    # A bias of a third of the RMSE adds 6% to it. Of 400 intervals, 95 +- 1.1% hold A; the limits are 3.7 times that.
    return abs(group.bias()) < group.rmse() / 3 and 91 <= group.coverage() <= 99


def report(path: Path, columns: list[str]) -> list[Group]:
    """Prints one table, and returns its groups."""
    by_key = defaultdict(list)
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            by_key[tuple(row[column] for column in columns)].append(row)
    header = [*columns, "A_star bias", "A_corrected bias", "RMSE", "coverage", "ok/marginal/no_scale"]
    groups = [Group(key, rows) for key, rows in by_key.items()]
    for cells in [header, ["--:"] * len(header), *(group.cells() for group in groups)]:
        print("|", " | ".join(cells), "|")
    print()
    return groups


def main(directory: Path) -> int:
    goals = [("fiber", group) for group in report(directory / "fibers/estimates.csv", ["A", "v", "epsilon", "sigma2"])]
    goals += [("degrades", group) for group in report(directory / "smooth/estimates.csv", ["A", "v", "epsilon"])]
    goals += [(g.rows[0]["goal"], g) for g in report(directory / "series.csv", ["family", "parameter", "N", "A"])]
    missed = [group for goal, group in goals if not meets(goal, group)]
    ok = [row for _, group in goals for row in group.rows if row["verdict"] == "ok"]
    far_off = 100 * fmean(abs(float(row["A_corrected"]) - float(row["A"])) > 3 * float(row["A_se"]) for row in ok)
    print(f"{far_off:.2f}% of {len(ok)} ok results miss A by more than three standard errors. The goal is under 2%.")
    for group in missed:
        print("MISSED:", " | ".join(group.cells()))
    return 1 if missed or far_off >= 2 else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
