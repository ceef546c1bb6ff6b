"""Pools of tracks. Each function prints its table, and yields what is missed."""

from math import sqrt
from statistics import fmean

from check_known import CONFIG
from results import print_table, read

FINDINGS = ("mixed_tracks", "anisotropic", "common_drift")


def rmse_of(group, name):
    return sqrt(fmean(error**2 for error in group.errors(name)))


def pools(directory):
    lines = (CONFIG / "validation-tracks.txt").read_text().splitlines()
    results = read(directory / "tracks.csv", sum(int(line.split()[1]) for line in lines if line[0] != "#"))
    table = []
    for (goal, recipe), g in results.by("goal", "recipe").items():
        rival = rmse_of(g, "A_covariance")
        named = " / ".join(f"{fmean(int(row[name]) for row in g.rows):.0%}" for name in FINDINGS)
        table.append(
            [recipe, *f"{g.bias():+.2%} {g.rmse():.2%} {rival:.2%} {g.coverage():.1%}".split(), g.verdicts(), named]
        )
        is_met = {
            "rival": g.rmse() <= rival and 0.93 <= g.coverage() <= 0.97,
            "holds": g.coverage() >= 0.9 and g.share("no_scale") < 0.02,
            "named": g.share("ok") == 0,
            "shown": True,
        }
        if not is_met[goal]:
            yield f"tracks with {recipe}"
    header = ["pool", "bias", "RMSE", "RMSE of the covariance estimator", "coverage", "ok / marginal / no_scale"]
    print_table([*header, "reported as mixed / anisotropic / drifting"], table)


def ringing(directory):
    results = read(directory / "ringing.csv", 160)
    groups = {
        f"period {period}, decay time {decay}": g for (period, decay), g in results.by("period", "memory").items()
    }
    table = [
        [name, *f"{g.rmse():.2%} {rmse_of(g, 'A_stacie'):.2%} {g.coverage():.0%}".split(), g.verdicts()]
        for name, g in (groups | {"all": results}).items()
    ]
    print_table(["velocity", "monorun's RMSE", "STACIE's RMSE", "coverage", "ok / marginal / no_scale"], table)
    if results.rmse() > rmse_of(results, "A_stacie"):
        yield "ringing: RMSE beside STACIE's"
