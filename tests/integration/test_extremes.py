"""Values at the ends of a double's range, and small files that stand for huge ones."""

import gzip
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import check_refusal, datasets, monorun, rows, run
from monorun import open_study
from reports import report

STUDY = """\
[study]
model = custom
replicates = 5
[model]
dx = s * dW
observe = x
truth = s
[grid]
s = 1e200, 1e-200, 1
[path]
dt = 0.01
samples = 2000
"""


def test_summaries_hold_an_A_of_any_size():
    Path("study.ini").write_text(STUDY)
    run("out", ranks=2)
    found, lines = datasets("out"), rows("out/summary.csv")
    table = monorun("table", "out", "--columns=A_corrected", "--format=csv").stdout.splitlines()[1:]
    errors = {float(line.split(",")[0]): float(line.split(",")[2]) for line in table}
    for line, size, values in zip(lines, found["s"], found["A_corrected"], strict=True):
        sd, rmse = np.std(values / size, ddof=1), np.sqrt(np.mean((values / size - 1) ** 2))
        stated = [float(line[f"A_corrected_{name}"]) for name in ("sd", "se", "rmse")] + [errors[size]]
        assert np.divide(stated, size) == pytest.approx([sd, sd / 5**0.5, rmse, sd / 5**0.5], rel=1e-12)
        assert (line["D_mean"] == "") == (line["D_se"] == "") == (size != 1)
    with open_study("out") as study:
        assert np.isnan(study.estimates()["D"]).tolist() == [True] * 10 + [False] * 5
    page, _ = report("out")
    assert sum("e+198" in cell or "e+197" in cell for row in page.rows for cell in row) > 0
    assert sum("e-202" in cell or "e-203" in cell for row in page.rows for cell in row) > 0


@pytest.mark.parametrize("filler", [b"\n", b" \r\n", b"#\n", b",\n"])
def test_endless_lines_without_data_are_refused(filler):
    start = b"t,x\n" + b"".join(b"%d,%d\n" % (n, n * n % 7) for n in range(2000))
    Path("blank.csv.gz").write_bytes(gzip.compress(start) + gzip.compress(filler * 1_000_000) * 600)
    check_refusal(monorun("estimate", "blank.csv.gz", code=2), "from line 2002 on", "the limit")


@pytest.mark.parametrize(("shape", "chunks"), [((500_000_000,), None), ((500_000_000,), True), ((10**6, 150, 3), None)])
def test_an_unwritten_dataset_is_refused(shape, chunks):
    with h5py.File("empty.h5", "w") as file:
        file.create_dataset("x", shape, "f8", chunks=chunks)
        file["y"] = np.random.default_rng(1).normal(size=2000).cumsum()
    check_refusal(monorun("estimate", "empty.h5", "--dataset=x", "--dt=1", code=2), "'x'", "none was ever written")
    monorun("estimate", "empty.h5", "--dataset=y", "--dt=1")
