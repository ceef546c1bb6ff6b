"""What to do next, from the verdicts and results."""

import numpy as np

from ..design import families
from ..files import Array
from ..study import Study
from ..until import MOST_PATHS, replicate_limit, targets_of
from .model_part import ModelPart

RECORD_LONGER = "Record a longer series, and estimate again."
FOR_A_SERIES = {
    "several_scales": "Add --scale finest for the short-time A, or --scale coarsest for the long-time A, and rerun.",
    "unsettled": "Record a longer series for the long-time A. For the short-time A, give --scale finest.",
    "jumps": "Look at the jumps in the data. If they are artefacts, quote the A without jumps; if not, record longer.",
    "common_drift": "If the shared motion is a flow or a drift of the stage, estimate again with --remove-drift.",
    "mixed_tracks": "Quote D as the mean of a mixture. The warnings below say how to get its parts.",
    "wrapped": "Estimate again with the edges of the periodic box in --box, or from unwrapped coordinates.",
    "unused_input": "Resolve the warnings below about the input, and estimate again.",
    "short_window": "Treat D as rough. The first warning below says how to widen its range of times.",
    "runs_off": "Treat D as rough. The first warning below says how to improve it.",
    "confined": "Quote the upper bound for the long-time A. For the A inside the trap, give --scale finest.",
    "anomalous": "Quote the exponent with its error. Longer tracks would tell it from a trap.",
    "noise": "Sample faster, or record longer if the noise may hide a slow diffusion.",
    "not_diffusive": "There is no D to quote. The first warning below says at which times a diffusion may be found.",
    "constant": "Check that the right column was read, and choose another with --column.",
}
LONGER_PATHS = "raise path.samples"
FINER = f"lower path.dt and {LONGER_PATHS}"
FOR_A_STUDY = {
    "several_scales": "set analysis.scale to finest or coarsest",
    "unsettled": f"{LONGER_PATHS}, or set analysis.scale to finest",
    "confined": f"{LONGER_PATHS} until escapes from the trap are common, or set analysis.scale to finest",
    "anomalous": f"quote the exponent instead, or {LONGER_PATHS}",
    "noise": FINER,
    "too_coarse": FINER,
    "not_diffusive": f"lower path.dt or {LONGER_PATHS}",
    "constant": "check that the noise acts on the observed quantity",
    "diverged": "check the equations or raise path.substeps",
}
RESUME = "Repeat the command that started the study. It resumes, and keeps what is done."
ANEW = "and run the study with another --out"
ENOUGH_REPLICATES = 100


def for_series(cause: str, found: dict[str, float], is_fiber: bool, has_by_state: bool) -> str:
    if cause != "diffusive":
        if is_fiber and cause not in ("several_scales", "unsettled"):
            return "Measure longer fibers, or more finely, as the warning below says, and calibrate again."
        return FOR_A_SERIES.get(cause, RECORD_LONGER)
    quote = (
        "Quote A with its confidence interval and its range of scales."
        if is_fiber
        else "Quote D with its confidence interval and its range of times."
    )
    if is_fiber:
        return f"{quote} To simulate fibers like this one, calibrate again with --write-study fitted.ini, and run that."
    if has_by_state:
        return f"{quote} To simulate the equation, estimate again with --write-study fitted.ini, and run that."
    if found.get("state_dependent") == 1:
        return "A depends on the state, so this is its root mean square. Estimate again with --by-state for A(x)."
    if found.get("mixed_tracks") == 1:
        return FOR_A_SERIES["mixed_tracks"]
    if found.get("anisotropic") == 1:
        return "The coordinates differ, so quote the A of each, from the table under the tracks."
    return f"{quote} For the drift F(x) and A(x), estimate again with --by-state."


def more_replicates(study: Study) -> str:
    if targets_of(study.file):
        if study.precise.all():
            return "halve the targets under [until] and repeat the study's command, which keeps what is done"
        if (limit := replicate_limit(study.file)) == MOST_PATHS // len(study.done):
            return "run the points that are not precise as a smaller study"
        return f"repeat the study's command with --until.max_replicates={4 * limit}, which keeps what is done"
    return f"repeat the study's command with --study.replicates={4 * study.done.shape[1]}, which keeps what is done"


def coarse_points(study: Study) -> int:
    """How many have a step that is too long."""
    file = study.file
    return int(np.sum(file["substeps_advised"][()] > file["substeps_used"][()])) if "substeps_advised" in file else 0


def mixed_points(table: dict[str, Array]) -> list[int]:
    """Those whose paths quote different time scales, by the rule of `mixed_scales` in summary.csv."""

    def extreme(of: np.ufunc, values: Array) -> Array:
        found = np.full(table["point"].max(initial=0) + 1, np.nan)
        of.at(found, table["point"], values)
        return found

    A, reach, start = table["A_corrected"], 3 * table["A_se"], table["k_low"]
    is_apart = extreme(np.fmax, A - reach) > extreme(np.fmin, A + reach)
    return [int(p) for p in np.flatnonzero(is_apart & (extreme(np.fmax, start) > 4 * extreme(np.fmin, start)))]


def misses_too_often(holds: Array, analyses: float) -> bool:
    """Three standard errors under 95%, and more than one miss, which a few paths can have by chance.

    The `analyses` of one path count as one.
    """
    misses = np.sum(holds == 0) / analyses
    count = np.sum(~np.isnan(holds)) / analyses
    return bool(misses > max(1, 0.05 * count + 3 * np.sqrt(0.05 * 0.95 * count)))


def mend_of(model: ModelPart, table: dict[str, Array], cause: str) -> tuple[int, str]:
    """The point at which a cause is commonest, and what mends it there."""
    has_cause = table["cause"] == cause
    point = int(np.bincount(table["point"][has_cause]).argmax())
    if cause in ("short_window", "imprecise") and np.median(table["k_low"][has_cause & (table["point"] == point)]) <= 1:
        return point, FINER
    return point, model.mend(cause, point) or FOR_A_STUDY.get(cause, LONGER_PATHS)


def for_study(model: ModelPart, table: dict[str, Array], holds: Array) -> str:
    """`holds` is 1 for a path whose interval holds the true A, 0 for a miss, and otherwise NaN."""
    study = model.study
    if not study.is_finished:
        return RESUME
    if coarse_points(study):
        return f"Set path.substeps to auto, {ANEW}."
    if len(np.unique(table["estimator_version"])) > 1:
        return "Repeat the study's command with --redo-old, so that all paths have the same estimator."
    if (doubtful := table["verdict"] != "ok").any():
        causes, counts = np.unique(table["cause"][doubtful], return_counts=True)
        point, mend = mend_of(model, table, causes[counts.argmax()])
        return (
            f"Quote only paths that are ok; estimates.csv has each one's verdict. The first warning below is"
            f" commonest at point {point}. To mend it, {mend}, {ANEW}."
        )
    if misses_too_often(holds, len(study.done) / (families(study).max() + 1)):
        point = int(np.bincount(table["point"][holds == 0]).argmax())
        return (
            f"The intervals miss the true A too often, most of all at point {point}. Look at it with --points {point},"
            " and check that its plateau is the scale that the true A describes."
        )
    quote = "Quote the corrected A. summary.tex has the table for a paper, and each figure is here as a PDF."
    if targets_of(study.file):
        return quote if study.precise.all() else f"{quote} To make the other points precise, {more_replicates(study)}."
    if study.done.shape[1] >= ENOUGH_REPLICATES:
        return quote
    return f"{quote} To halve the errors of the means, {more_replicates(study)}."
