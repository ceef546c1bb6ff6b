"""The random series and the standard examples. Each function prints its table, and yields what is missed."""

from math import log
from statistics import fmean, median

from results import Group, print_table, read

EXAMPLES = 8 * 64


def ours(directory):
    return read(directory / "random-monorun.csv", 2 * (EXAMPLES + 4000))


def at_nearest_scale(group):
    """Without a choice of scale, an answer is right if it is the A of any true scale."""
    rows = []
    for row in group.answered().rows:
        distances = {A: abs(log(float(A) / float(row["A_corrected"]))) for A in row["plateaus"].split()}
        rows.append(row | {"A": min(distances, key=distances.get)})
    return Group(rows)


def random_series(directory):
    table = []
    for kind in ("mixtures", "shaped"):
        for scale, truth in (("coarsest", "long-time"), ("auto", "nearest scale"), ("auto", "long-time")):
            every = ours(directory).where(kind=kind, scale=scale)
            ok = every.where(verdict="ok")
            if truth != "long-time":
                ok = at_nearest_scale(ok)
            figures = f"{every.share('ok'):.1%} {ok.coverage():.1%} {ok.far_off():.2%} {ok.rmse():.1%}".split()
            table.append([kind, scale, truth, every.verdicts(), *figures])
            # The second generator is reported, whatever it shows.
            has_goals = kind == "mixtures" and (scale, truth) != ("auto", "long-time")
            if has_goals and not (every.share("ok") > 0.5 and 0.92 <= ok.coverage() <= 0.98 and ok.far_off() < 0.015):
                yield f"{kind} with --scale {scale}"
    print_table(["series", "--scale", "true A", "verdicts", "ok", "their coverage", "past 3 errors", "RMSE"], table)


def against_stacie(directory):
    peer = read(directory / "random-stacie.csv", EXAMPLES + 2000).by("kind", "number")
    table = []
    for (kind,), every in ours(directory).where(scale="coarsest").by("kind").items():
        if kind == "shaped":
            continue
        pairs = [(row, row | peer[kind, row["number"]].rows[0]) for row in every.rows]
        seconds = [fmean(float(pair[side]["seconds"]) for pair in pairs) for side in (0, 1)]
        both = [pair for pair in pairs if pair[0]["A_corrected"] and pair[1]["A_corrected"]]
        own, other = (Group([pair[side] for pair in both]) for side in (0, 1))
        table.append(
            [
                kind,
                f"{len(both)} of {len(pairs)}",
                *(f"{group.rmse():.1%}" for group in (own, other)),
                *(f"{median(map(abs, group.errors())):.1%}" for group in (own, other)),
                f"{own.coverage():.0%}",
                every.verdicts(),
                f"{1000 * seconds[0]:.0f} ms",
                f"{seconds[1] / seconds[0]:.0f}",
            ]
        )
        if own.rmse() > other.rmse() * (1 if kind == "mixtures" else 1.25) or len(both) < 0.9 * len(pairs):
            yield f"{kind}: RMSE beside STACIE's"
        if seconds[0] > seconds[1] / 50:
            yield f"{kind}: a fiftieth of STACIE's time"
    header = "series,both answer,RMSE,STACIE's,median error,STACIE's,coverage,verdicts,time,times as fast"
    print_table(header.split(","), table)
