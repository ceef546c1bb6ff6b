"""What the report calls things, their units, and how it writes numbers."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

LENGTH = "length units"
# Each parameter of the fiber models and webs: its symbol in text, and its label on an axis.
PARAMETERS = {
    "A": ("A", "true $A$"),
    "v": ("v", "speed ratio $v$"),
    "epsilon": ("ε", "smoothness $ε$"),
    "sigma1": ("σ₁", "throwing range $σ$₁"),
    "sigma2": ("σ₂", "throwing range $σ$₂"),
    "R": ("R", "$R$"),
    "phi": ("φ", "axis angle $φ$"),
    "spacing": ("spacing", "nozzle spacing"),
    "web.basis_weight": ("basis weight", "basis weight"),
}
NAMES_IN_OLD_FILES = "In these warnings, A_corrected is the corrected A, and A_star is the paper's A*."
VERDICTS = {"ok": "ok", "marginal": "marginal", "no_scale": "no scale"}
SECONDS = {"yr": 365.25 * 86400, "d": 86400, "h": 3600, "min": 60, "s": 1.0}
SECONDS |= {"ms": 1e-3, "µs": 1e-6, "ns": 1e-9, "ps": 1e-12, "fs": 1e-15}


@dataclass(frozen=True)
class Units:
    """Those that a file states, and empty where it states none."""

    A: str = ""
    time: str = ""
    value: str = ""
    D: str = ""

    @staticmethod
    def stated(facts: Mapping[str, Any]) -> "Units":
        """From the results of `estimate`. Logarithms have no unit, and other values may have one that nobody named."""
        A, time, value, D = (facts.get(name, "") for name in ("A_unit", "time_unit", "unit", "D_unit"))
        if facts.get("log"):
            return Units(A, time, "log of the data", D)
        if time and not value:
            return Units(f"(units of the data)/√{time}", time, "", f"(units of the data)²/{time}")
        return Units(A, time, value, D)

    @property
    def of_square(self) -> str:
        return f"{self.value}²" if self.value.isalpha() else f"{self.of_value}, squared"

    def span_of_times(self, low: float, high: float) -> str:
        """Each end in a unit that suits it."""
        ends = []
        for time in (low, high):
            unit = self.of_time
            if unit in SECONDS and not (1 if SECONDS[unit] > 1 else 0.01) <= time < 1000:
                seconds = time * SECONDS[unit]
                unit = next((name for name, length in SECONDS.items() if seconds >= 0.9995 * length), "fs")
                time = seconds / SECONDS[unit]
            ends.append((f"{float(f'{time:.3g}'):g}", unit))
        return " ".join([*ends[0][: 1 + (ends[0][1] != ends[1][1])], "to", *ends[1]])

    @property
    def of_A(self) -> str:
        return self.A or "per √(time unit)"

    @property
    def of_time(self) -> str:
        return self.time or "time units"

    @property
    def of_value(self) -> str:
        return self.value or "units of the data"

    @property
    def of_D(self) -> str:
        return self.D or "per unit time"

    @property
    def of_drift(self) -> str:
        return f"{self.value} per {self.time or 'unit time'}".strip()


def fiber_units(length: str = "") -> Units:
    """A fiber's time is its arc length."""
    if not length:
        return Units("per √(length unit)", LENGTH, LENGTH, "per unit length")
    return Units(f"1/√{length}", length, length, f"1/{length}")


def symbol(name: str) -> str:
    if name == "sigma":  # both throwing ranges at once
        return "σ"
    return PARAMETERS[name][0] if name in PARAMETERS else name.removeprefix("grid.")


def spelled(value: float | str, form: str = ".6g") -> str:
    """The value of an axis, which may be a word."""
    return value if isinstance(value, str) else number(value, form)


def in_words(attributes: Mapping[str, str], name: str) -> str:
    """A sentence of the program's, as it is worded for the report. Older files have only that for the terminal."""
    return attributes.get(f"{name}_in_words", attributes[name])


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def number(value: float, form: str = ".4g", unit: str = "") -> str:
    return f"{value:{form}}{unit}" if np.isfinite(value) else "–"


def with_error(value: float, error: float, sign: str = "") -> str:
    """Both to the error's second digit. Without an error, four digits of the value."""
    if not (np.isfinite(value) and np.isfinite(error) and error > 1e-12 * abs(value)):
        return number(value, f"{sign}#.4g")
    last = int(f"{error:.1e}".split("e")[1]) - 1
    if -7 <= last <= 2:
        return f"{round(value, -last):{sign}.{max(-last, 0)}f} ± {round(error, -last):.{max(-last, 0)}f}"
    digits = max(int(f"{value:e}".split("e")[1]) - last, 1)
    return f"{value:{sign}.{digits}e} ± {error:.1e}"
