"""A study of webs is kept in metres, and shown in the units of a production line."""

from dataclasses import dataclass

from ..files import Array
from ..study import Study

# By the unit in study.h5: the one to show, and how many of those it is.
LINE_UNITS = {"m": ("mm", 1e3), "g/m": ("dtex", 1e4), "m/s": ("m/min", 60.0)}


@dataclass(frozen=True)
class ShownUnit:
    name: str = ""
    factor: float = 1

    def title(self, words: str, without_unit: str = "") -> str:
        unit = self.name or without_unit
        return f"{words} ({unit})" if unit else words

    def after(self, number: str) -> str:
        return f"{number}{'' if self.name == '°' else ' '}{self.name}".strip()


def unit_of(study: Study, dataset: str) -> ShownUnit:
    kept = study.file[dataset].attrs.get("units", "") if dataset in study.file else ""
    return ShownUnit(*LINE_UNITS[kept]) if study.is_web and kept in LINE_UNITS else ShownUnit(kept)


def shown_values(study: Study, axis: str) -> Array:
    values, factor = study.parameters[axis], unit_of(study, axis).factor
    return values if factor == 1 else values * factor
