"""A time that a file holds, and that --dt or a count of frames would hide, is used or takes the `ok`."""

import h5py
import numpy as np
import pandas as pd
import pytest

import monorun as module
from driver import as_json, codes, walk, write
from tracks import cube, dump_frame, write_frames

pytestmark = pytest.mark.filterwarnings("ignore::monorun.DataWarning")

PATHS = cube(400, 20)
SPARSE = np.flatnonzero(np.random.default_rng(3).random(3000) < 0.8)


def check_doubt(result, code):
    assert code in codes(result) and result["cause"] == "unused_input"


def write_xyz(comments):
    atoms = [[" ".join(["Ar", *map(str, x)]) for x in frame] for frame in PATHS]
    return write_frames("a.xyz", [["20", comment, *rows] for comment, rows in zip(comments, atoms, strict=False)])


@pytest.mark.parametrize("step", [1, 5])
def test_the_whole_times_of_a_dump_contradict_the_integrators_step(step):
    frames = [dump_frame(200 * n, np.eye(3) * 500, "xu yu zu", x) for n, x in enumerate(PATHS)]
    write_frames("dump", [["ITEM: TIME", str(step * n), *frame] for n, frame in enumerate(frames)])
    check_doubt(as_json("estimate", "dump", "--dt", 0.004), "dt_contradicted")
    assert as_json("estimate", "dump", "--dt", step)["verdict"] == "ok"


def test_a_count_of_frames_hides_no_other_time():
    with h5py.File("a.h5", "w") as file:
        file.update(pos=PATHS, frame=np.arange(400), elapsed=SPARSE[:400] / 4)
    check_doubt(as_json("estimate", "a.h5", "--dataset", "pos", "--dt", 1), "stamps_not_used")
    assert module.estimate("a.h5", dataset="pos", dt=1).cause == "unused_input"
    assert as_json("estimate", "a.h5", "--dataset", "pos", "--dt", 1, "--time-column", "frame")["verdict"] == "ok"
    write_xyz(f"step={n} elapsed={time / 4}" for n, time in enumerate(SPARSE))
    check_doubt(as_json("estimate", "a.xyz", "--dt", 1), "stamps_not_used")
    write_xyz(f"step={time} elapsed={time / 4}" for time in SPARSE)
    assert "stamps_not_used" not in codes(as_json("estimate", "a.xyz", "--dt", 1))


def test_a_comment_line_that_is_only_a_time():
    assert as_json("estimate", write_xyz(f"{time / 4} ps" for time in SPARSE))["dt"] == 0.25
    assert "stamps_not_used" in codes(as_json("estimate", write_xyz(f"{time / 4}" for time in SPARSE), "--dt", 1))
    assert as_json("estimate", "a.xyz", "--time-column", "comment")["dt"] == 0.25


def test_a_stated_spacing_contradicts_dt():
    write("a.csv", ["# Sample rate: 4 Hz", "x", *map(str, walk(5000))])
    check_doubt(as_json("estimate", "a.csv", "--dt", "1s"), "dt_contradicted")
    assert as_json("estimate", "a.csv", "--dt", "1s", "--time-column", "none")["verdict"] == "ok"
    assert "dt_contradicted" not in codes(as_json("estimate", "a.csv", "--dt", "250ms"))
    write("a.csv", ["# dt = 0.25", "x", *map(str, walk(5000))])
    every_fourth = as_json("estimate", "a.csv", "--dt", 1)
    assert "dt_contradicted" in codes(every_fourth) and every_fourth["verdict"] == "ok"


def test_a_column_of_uneven_intervals():
    pd.DataFrame({"dt": np.diff(SPARSE) / 4, "x": walk(len(SPARSE) - 1)}).to_csv("a.csv", index=False)
    check_doubt(as_json("estimate", "a.csv", "--column", "x", "--dt", 0.25), "time_column_unused")


@pytest.mark.parametrize(
    "index",
    [
        (SPARSE / 4).astype(str),
        [f"frame_{n}" for n in SPARSE],
        pd.IntervalIndex.from_arrays(SPARSE / 4, SPARSE / 4 + 0.25),
    ],
    ids=["texts", "labels", "intervals"],
)
def test_an_index_of_words_or_intervals_places_the_rows(index):
    x = walk(3000)[SPARSE]
    assert module.estimate(pd.Series(x, index), dt=1).A_naive == module.estimate(pd.Series(x, SPARSE), dt=1).A_naive


def test_a_total_row_leaves_the_index_its_frames():
    table = pd.DataFrame({"x": walk(3000)[SPARSE]}, SPARSE)
    plain = module.estimate(table, dt=1)
    table.loc["Mean"] = table.mean()
    assert module.estimate(table, dt=1).A_naive == plain.A_naive
