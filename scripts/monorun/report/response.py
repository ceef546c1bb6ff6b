"""The result that a study is drawn by: its mean at each point, and its Sobol indices, which the program works out."""

import json
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import tasks
from ..files import Array, ResultFileError
from ..measures import measures_of
from ..study import Study
from ..until import targets_of
from .grid import Pools

BAD_INPUT = 2


@dataclass(frozen=True)
class Response:
    label: str
    means: Array  # by point
    indices: dict[str, Any] | None = None  # the JSON of `monorun sensitivity`
    refusal: str = ""  # why there are none
    is_asked: bool = False  # by --of
    is_ratio: bool = False  # of an estimate to its true value


def main_result(study: Study) -> tuple[str, str, str] | None:
    """Its dataset, the dataset by point that divides it, and its label."""
    if isinstance(study.task, tasks.Webs):
        return "cv", "", "CV of the basis weight"
    if isinstance(study.task, tasks.Ensembles):
        numbers = [name for name, kind in measures_of(study.file).items() if kind == "number"]
        return next(((name, "", name) for name in [*targets_of(study.file), *numbers]), None)
    if not isinstance(study.task, tasks.Paths):
        return next(((name, "", name) for name in targets_of(study.file)), None)
    if np.any(study.truth > 0):
        return "A_corrected", study.task.true_A, "corrected A / true A"
    return "A_corrected", "", "corrected A"


def ask_program(program: str, study: Study, expression: str) -> dict[str, Any]:
    """Raises ResultFileError for a wrong expression, and OSError if the program fails."""
    path = Path(study.file.filename).absolute()
    with tempfile.TemporaryDirectory() as stand_in:
        # The program takes a study's directory, and the report takes a file of any name.
        Path(stand_in, "study.h5").symlink_to(path)
        directory = str(path.parent) if path.name == "study.h5" else stand_in
        words = [program, "sensitivity", directory, f"--of={expression}", "--json", "--by-point"]
        ran = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8", errors="replace")
    if ran.returncode != 0:
        message = ran.stderr.rstrip().removeprefix("monorun: error: ") or f"{program} ended with {ran.returncode}."
        raise (ResultFileError if ran.returncode == BAD_INPUT else OSError)(message)
    found: dict[str, Any] = json.loads(ran.stdout)
    if len(found["means"]) != len(study.done):
        raise OSError("The study has grown meanwhile. Repeat the command.")
    return found


def _from_answer(found: dict[str, Any], label: str, **kind: bool) -> Response:
    means = np.array(found["means"], dtype=float)
    return Response(label, means, None if "refusal" in found else found, found.get("refusal", ""), **kind)


def find_response(study: Study, program: str | None, expression: str | None) -> Response | None:
    """Of the user's expression, or else of the main result, for which a program that fails costs only the indices."""
    if expression is not None:
        if program is None:
            raise ResultFileError("--of needs the program monorun. Put it on PATH, or run `monorun report`.")
        return _from_answer(ask_program(program, study, expression), expression, is_asked=True)
    if not study.done.any() or (main := main_result(study)) is None:
        return None
    name, divisor, label = main
    refusal = ""
    if program is not None:
        try:
            found = ask_program(program, study, f"{name} / {divisor}" if divisor else name)
            return _from_answer(found, label, is_ratio=bool(divisor))
        except (ResultFileError, OSError) as error:
            refusal = str(error)
    table = study.estimates()
    means = Pools(study, table, ["point"]).mean(table[name])
    if divisor:
        means = means / np.where(study.truth != 0, study.truth, np.nan)
    return Response(label, means, refusal=refusal, is_ratio=bool(divisor))
