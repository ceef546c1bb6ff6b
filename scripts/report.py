"""What `monorun report` runs."""

import argparse
import json
import shutil
import sys
import warnings
from pathlib import Path

from monorun import ResultFileError, Study
from monorun.files import open_file, read_history
from monorun.report.agreement import Comparison
from monorun.report.batch_page import describe_batch
from monorun.report.measured_map import MeasuredMap, read_measured
from monorun.report.page import Page
from monorun.report.response import find_response
from monorun.report.series_page import describe_series
from monorun.report.style import styled
from monorun.report.task_pages import add_history, describe_study
from monorun.result_file import ResultFile


def save(page: Page, file: ResultFile, out: Path | None, overwrite: bool) -> Path:
    if not overwrite:
        page.check_replaces_only_own(with_figures=out is not None)
    return page.save(file.attrs["version"])


def write_report(
    source: Path,
    out: Path | None,
    points: list[int],
    overwrite: bool,
    program: str | None = None,
    expression: str | None = None,
    measured: MeasuredMap | None = None,
) -> Path:
    with open_file(source) as file, styled():
        path = Path(file.filename)
        is_study = file.attrs["kind"] == "study"
        if file.attrs.get("model") == "files":
            raise ResultFileError(f"{path} holds a batch of files. `monorun report` draws it.")
        if points and not (is_study and max(points) < len(file["done"])):
            raise ResultFileError(f"--points: {path} has no point {max(points)}. Points count from 0, in a study.")
        if expression is not None and not is_study:
            raise ResultFileError(f"--of is for a study, and {path} holds the result of one series. Leave it out.")
        study = Study(file) if is_study else None
        # Before the page makes its directory, as the expression may be wrong.
        response = find_response(study, program, expression) if study else None
        comparison = Comparison(study, measured) if study and measured else None
        page = Page(out or (path.parent / "report" if is_study else path.with_name(f"{path.stem}-report")))
        if study:
            describe_study(page, study, path.resolve().parent.name, points, response, comparison)
        else:
            describe_series(page, file)
        return save(page, file, out, overwrite)


def write_batch_report(source: Path, out: Path | None, overwrite: bool) -> Path:
    with open_file(source) as file, styled():
        folder = Path(file.filename).parent
        page = Page(out or folder / "report")
        describe_batch(page, json.load(sys.stdin.buffer), folder.resolve().name)
        add_history(page, read_history(file))
        return save(page, file, out, overwrite)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path)
    parser.add_argument("--out", type=Path)
    parser.add_argument("--point", type=int, action="append", default=[])
    parser.add_argument("--overwrite", action="store_true")
    parser.add_argument("--program", default=shutil.which("monorun"))
    parser.add_argument("--of")
    parser.add_argument("--groups-on-input", action="store_true")
    parser.add_argument("--measured", type=Path)
    parser.add_argument("--pixel", type=float)
    parser.add_argument("--grey", default="proportional")
    parser.add_argument("--table-on-input", action="store_true")
    arguments = parser.parse_args()
    # A unit in a script that the font lacks shows as a box in a figure, and in full on the page.
    warnings.filterwarnings("ignore", "Glyph .* missing from")
    try:
        if arguments.groups_on_input and (arguments.point or arguments.of):
            raise ResultFileError("--points and --of are for a study, and this is a batch of files. Leave them out.")
        measured = arguments.measured and read_measured(
            arguments.measured, arguments.table_on_input, arguments.pixel, arguments.grey
        )
        print(
            write_batch_report(arguments.source, arguments.out, arguments.overwrite)
            if arguments.groups_on_input
            else write_report(
                arguments.source,
                arguments.out,
                arguments.point,
                arguments.overwrite,
                arguments.program,
                arguments.of,
                measured,
            )
        )
    except (ResultFileError, PermissionError, FileExistsError, NotADirectoryError) as error:
        advice = "" if isinstance(error, ResultFileError) else ". Choose another --out."
        print(f"monorun: error: {error}{advice}", file=sys.stderr)
        return 2
    except (OSError, KeyError) as error:
        print(f"monorun: error: The report on {arguments.source} failed: {error}", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
