"""What a figure shows, as the program has worked it out."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..files import Array
from ..report.style import literal, tick_text


class FigureError(ValueError):
    """The figure can't be drawn as it was asked for."""


@dataclass(frozen=True)
class Scale:
    """An axis of the figure. Words stand at 0, 1, 2 ..."""

    label: str
    is_logarithmic: bool
    words: tuple[str, ...] = ()

    @staticmethod
    def of(name: dict[str, str], values: list[Any], is_logarithmic: bool) -> "Scale":
        if any(isinstance(value, str) for value in values):
            return Scale(literal(name["text"]), False, tuple(dict.fromkeys(map(spelled, values))))
        if is_logarithmic and any(value is not None and value <= 0 for value in values):
            raise FigureError(
                f"--log: {name['text']} is not positive at some points. Leave them out with --where, or drop that axis."
            )
        return Scale(f"${name['symbols']}$" + (f" ({name['unit']})" if name["unit"] else ""), is_logarithmic)

    def named(self, label: str) -> "Scale":
        return replace(self, label=literal(label)) if label else self

    def places(self, values: list[Any]) -> Array:
        return np.array([self.words.index(spelled(value)) for value in values] if self.words else values, dtype=float)


@dataclass(frozen=True)
class Curve:
    """Or a map, which has a `y`."""

    label: str  # of its values of --by
    value: int  # among the figure's expressions
    x: Array
    y: Array
    mean: Array
    se: Array
    few: Array
    doubted: Array
    fit: dict[str, float | None] | None


@dataclass(frozen=True)
class Content:
    axes: list[Scale]  # one for curves, and two for maps
    values: list[Scale]
    curves: list[Curve]
    remark: str
    doubt: str  # what the doubted means suffer from

    @staticmethod
    def of(found: dict[str, Any], logarithmic: str) -> "Content":
        names, curves = found["names"], found["curves"]
        axes = [
            Scale.of(name, [value for curve in curves for value in curve[axis]], axis in logarithmic)
            for axis, name in zip("xy", names["axes"], strict=False)
        ]
        count = len(names["values"])
        is_logarithmic = "yc"[len(axes) - 1] in logarithmic
        values = [
            Scale.of(name, [mean for curve in curves[i::count] for mean in curve["mean"]], is_logarithmic)
            for i, name in enumerate(names["values"])
        ]
        labels = found["labels"]
        axes = [scale.named(labels[axis]) for axis, scale in zip("xy", axes, strict=False)]
        values = [scale.named(labels["y" if len(axes) == 1 else "color"]) for scale in values]
        fits = found["fits"] or [None] * len(curves)
        drawn = [_curve_of(curve, i % count, names["by"], axes, fits[i]) for i, curve in enumerate(curves)]
        if not any(np.isfinite(curve.mean + curve.x).any() for curve in drawn):
            raise FigureError("No point has a value yet. Wait for the study, or choose another expression.")
        averaged = ", ".join(f"${name['symbols']}$" for name in names["averaged"])
        remarks = [f"averaged over {averaged}"] * bool(averaged) + ["unfinished study"] * found["is_partial"]
        remarks += ["the study has a warning"] * found["has_warning"]
        doubts = ["most verdicts not ok"] * any(any(curve["doubted"]) for curve in curves)
        doubts += sorted({mark for curve in curves for mark in curve["mark"] if mark})
        return Content(axes, values, drawn, "; ".join(remarks), ", or ".join(doubts))


def spelled(value: float | str | None) -> str:
    return "none" if value is None else literal(value) if isinstance(value, str) else tick_text(value)


def _curve_of(curve: dict[str, Any], value: int, by: list[dict[str, str]], axes: list[Scale], fit: Any) -> Curve:
    parts = [
        spelled(own)
        if isinstance(own := curve["by"][name["text"]], str)
        else f"${name['symbols']}$ = {spelled(own)} {name['unit']}".strip()
        for name in by
    ]
    x, y = axes[0].places(curve["x"]), axes[-1].places(curve.get("y", []))
    mean, se = (np.array(curve[key], dtype=float) for key in ("mean", "se"))
    doubted = np.array(curve["doubted"]) | (np.array(curve["mark"]) != "")
    return Curve(", ".join(parts), value, x, y, mean, se, np.array(curve["few"]), doubted, fit)
