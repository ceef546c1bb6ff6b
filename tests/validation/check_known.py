"""The fibers, and the families of series with one scale. Each function prints its table, and yields what is missed."""

from math import sqrt
from pathlib import Path
from statistics import fmean

from results import Group, print_table, read

CONFIG = Path(__file__).parents[2] / "config"


def show(results, columns):
    groups = results.by(*columns)
    rows = []
    for key, g in groups.items():
        figures = [""] * 4
        if g.answered().rows:
            figures = f"{g.bias('A_star'):+.1%} {g.bias():+.2%} {g.rmse():.2%} {g.coverage():.1%}".split()
        rows.append([*key, *figures, g.verdicts()])
    symbols = [{"epsilon": "ε", "sigma2": "σ₂"}.get(column, column) for column in columns]
    print_table([*symbols, r"A\* bias", "`A_corrected` bias", "RMSE", "coverage", "ok / marginal / no_scale"], rows)
    return groups


def sure_results(name, results):
    ok = results.where(verdict="ok")
    print(f"{ok.far_off():.2%} of the {len(ok.rows)} ok {name} are off by over three standard errors.\n")
    if ok.far_off() >= 0.015:
        yield f"{name}: under 1.5% past three errors"


def fibers(directory):
    results = read(directory / "fibers/estimates.csv", 36 * 400)
    for key, g in show(results, ["A", "v", "epsilon", "sigma2"]).items():
        # Of 400 right intervals, 95 +- 1.1% hold A, so one of 36 points is 3.3 errors off in 3% of studies.
        if not (g.share("ok") > 0.98 and abs(g.bias()) < 0.001 and g.rmse() < 0.006 and 0.914 < g.coverage() < 0.986):
            yield f"fibers {key}"
    for key, g in show(results, ["A", "epsilon"]).items():
        if not 0.93 <= g.coverage() <= 0.98:
            yield f"fibers {key}: coverage"
    yield from sure_results("fibers", results)


def smooth_fibers(directory):
    """The verdict must fail before the estimate does."""
    results = read(directory / "smooth/estimates.csv", 30 * 96)
    show(results, ["A", "v", "epsilon"])
    show(results, ["epsilon"])
    # An ok result may have a standard error of 5%. Summed over the normal tails of this study's thousand ok results,
    # right errors put 0.3 of them past 10%, and 0.01 past 15%. So one is past 10% in a quarter of all studies, but
    # three are in only 0.4%, and one is past 15% in 1%.
    errors = [abs(error) for error in results.where(verdict="ok").errors()]
    if max(errors) > 0.15 or sum(error > 0.1 for error in errors) > 2 or results.where(epsilon="1").share("ok") > 0:
        yield "smooth fibers"
    yield from sure_results("smooth fibers", results)


def family_holds(g):
    if g.rows[0]["goal"] == "no_scale":
        return g.share("no_scale") == 1 and not g.answered().rows
    if g.share("no_scale") > 0.02:
        return False
    if g.rows[0]["goal"] == "near":
        return fmean(abs(error) < 0.1 for error in g.errors()) > 0.98
    # A bias of a third of the RMSE adds 6% to it. Coverage may be off by 3.7 of its standard errors.
    return abs(g.bias()) < g.rmse() / 3 and abs(g.coverage() - 0.95) <= 3.7 * sqrt(0.95 * 0.05 / len(g.rows))


def families(directory):
    lines = (CONFIG / "validation-series.txt").read_text().splitlines()
    results = read(directory / "series.csv", sum(int(line.split()[-1]) for line in lines if line[0] != "#"))
    for key, g in show(results, ["family", "parameter", "N", "A"]).items():
        if not family_holds(g):
            yield f"series {key}"
    yield from sure_results("series", Group([row for row in results.rows if row["goal"] != "no_scale"]))
