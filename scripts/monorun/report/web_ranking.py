"""The settings of a study of webs, from the most even on, at equal basis weight. The tables rank them alike."""

import numpy as np

from ..files import Array
from ..study import Study
from .grid import Pools, student_95

EQUAL_WEIGHTS = 1.005
STREAKY_PROFILE = 0.5  # of cv
MOST_RANKED_WEIGHTS = 6


def setting_by_point(study: Study, name: str, usual: float = np.nan) -> Array:
    return np.broadcast_to(study.parameters.get(name, study.file.attrs.get(name, usual)), len(study.done))


class Ranking:
    """Independent fibers give a cv² that falls as one over the weight, so cv times its root is what counts."""

    def __init__(self, study: Study, by_point: Pools) -> None:
        self.study = study
        mass = setting_by_point(study, "titer") * setting_by_point(study, "rows", 1)
        self.weights = mass / (study.parameters["v"] * study.parameters["spacing"])
        self.scores = by_point.mean(by_point.table["cv"]) * np.sqrt(self.weights)
        self.errors = by_point.standard_error(by_point.table["cv"]) * np.sqrt(self.weights)
        self.has_streaks = by_point.mean(by_point.table["profile_cv"]) > STREAKY_PROFILE * by_point.mean(
            by_point.table["cv"]
        )
        finished = np.flatnonzero(study.done.any(axis=1))
        self.order: list[int] = finished[np.argsort(self.scores[finished], kind="stable")].tolist()

    def weights_differ(self, points: list[int]) -> bool:
        return bool(self.weights[points].max() >= EQUAL_WEIGHTS * self.weights[points].min())

    def groups(self) -> list[list[int]]:
        """One for each weight that was asked for, as those are products of their own. Otherwise one of all."""
        asked = self.study.parameters.get("web.basis_weight", np.zeros(len(self.weights)))
        if len(weights := np.unique(asked)) > MOST_RANKED_WEIGHTS:
            return [self.order]
        groups = ([point for point in self.order if asked[point] == weight] for weight in weights)
        return [group for group in groups if len(group) > 1] or [self.order]

    def level_with_first(self, group: list[int]) -> list[int]:
        """By Welch's test."""
        shares, counts = self.errors[group] ** 2, np.maximum(self.study.done[group].sum(axis=1) - 1, 1)
        variance = shares[0] + shares
        freedom = variance**2 / np.maximum(shares[0] ** 2 / counts[0] + shares**2 / counts, 1e-300)
        is_level = self.scores[group] - self.scores[group[0]] <= student_95(np.fmax(1, freedom)) * np.sqrt(variance)
        return [point for point, level in zip(group[1:], is_level[1:], strict=True) if level]
