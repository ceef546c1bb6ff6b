"""The random series and the standard examples. Each function prints its table, and yields what is missed."""

from math import log
from statistics import fmean, median

from results import Group, print_table, read

EXAMPLES = 8 * 64
PHYSICAL_FOR_PEER = 240  # 20 of each system


def ours(directory):
    return read(directory / "random-monorun.csv", 2 * (EXAMPLES + 6000))


def at_nearest_scale(group):
    """Without a choice of scale, an answer is right if it is the A of any true scale."""
    rows = []
    for row in group.answered().rows:
        distances = {A: abs(log(float(A) / float(row["A_corrected"]))) for A in row["plateaus"].split()}
        rows.append(row | {"A": min(distances, key=distances.get)})
    return Group(rows)


def misses_goals(kind, scale, every, ok):
    """The physical series are reported, whatever they show."""
    least_ok = {"mixtures": 0.5, "shaped": {"coarsest": 0.562, "auto": 0.421}[scale]}.get(kind)
    return least_ok and not (every.share("ok") >= least_ok and 0.92 <= ok.coverage() <= 0.98 and ok.far_off() < 0.015)


def random_series(directory):
    table = []
    for (kind, scale), every in ours(directory).by("kind", "scale").items():
        if kind not in ("mixtures", "shaped", "physical"):
            continue
        ok = every.where(verdict="ok")
        truths = {"long-time": ok} if scale == "coarsest" else {"nearest scale": at_nearest_scale(ok), "long-time": ok}
        for truth, judged in truths.items():
            finite = Group([row for row in judged.rows if float(row["A"]) > 0])
            figures = f"{every.share('ok'):.1%} {judged.coverage():.1%} {judged.far_off():.2%} {finite.rmse():.1%}"
            table.append([kind, scale, truth, every.verdicts(), *figures.split()])
        if misses_goals(kind, scale, every, next(iter(truths.values()))):
            yield f"{kind} with --scale {scale}"
    header = ["generator", "`--scale`", "compared with", "ok / marginal / no_scale", "fraction `ok`", "coverage"]
    print_table([*header, "off by > 3 SE", "RMSE"], table)


def stacie(directory):
    return read(directory / "random-stacie.csv", EXAMPLES + 2000 + 2 * PHYSICAL_FOR_PEER)


def physical_against_stacie(directory):
    """It has no goal, as the generator is to stay independent."""
    own = ours(directory).where(kind="physical", scale="coarsest").by("number")
    peers = stacie(directory).where(kind="physical")
    table = []
    for model in ("ExpPoly", "Pade"):
        peer = peers.where(model=model).rows
        pairs = [(row := own[other["number"],].rows[0], row | other) for other in peer]
        both = [pair for pair in pairs if pair[0]["A_corrected"] and pair[1]["A_corrected"]]
        for which, chosen in (("any", both), ("`ok`", [pair for pair in both if pair[0]["verdict"] == "ok"])):
            sides = [Group([pair[side] for pair in chosen]) for side in (0, 1)]
            cells = [f"{group.rmse():.1%}" for group in sides]
            cells += [f"{median(map(abs, group.errors())):.1%}" for group in sides]
            table.append([model, which, f"{len(chosen)} of {len(pairs)}", *cells])
    header = "STACIE's model,monorun's verdict,answered by both,RMSE,STACIE's RMSE,median error,STACIE's median error"
    print_table(header.split(","), table)
    return ()


def against_stacie(directory):
    peer = stacie(directory).by("kind", "number")
    table = []
    for (kind,), every in ours(directory).where(scale="coarsest").by("kind").items():
        if kind in ("shaped", "physical"):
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
    header = "series,answered by both,RMSE,STACIE's RMSE,median error,STACIE's median error,coverage,verdicts,time"
    print_table([*header.split(","), "times as fast"], table)
