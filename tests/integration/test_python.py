"""`monorun.estimate` and `monorun.calibrate` give what the program gives."""

import inspect
import os
import pickle
import re
import threading
import tracemalloc
from pathlib import Path

import matplotlib
import numpy as np
import pandas
import pytest

import monorun as module
from driver import ROOT, as_json, datasets, monorun, rows, run, walk, write

pytestmark = pytest.mark.filterwarnings("ignore::monorun.DataWarning")
ABOUT_THE_FILE = {"file", "format", "column", "coordinates", "notes", "findings"}


def in_one_spelling(results):
    """With each option of a sentence as its bare name, whether it was a flag or a keyword."""

    def plain(text):
        text = re.sub(r"--([a-z-]+)", lambda match: match[1].replace("-", "_"), text)
        return re.sub(r'(\w)=(?:True|"([^"]*)"|(\d))?', r"\1 \2\3", text).replace(" ", "")

    findings = [(finding["code"], plain(finding["text"])) for finding in results["findings"]]
    notes = list(map(plain, results["notes"]))
    return results | {"reason": plain(results["reason"]), "notes": notes, "findings": findings}


def check_same(result, expected, but=("file",)):
    found, expected = in_one_spelling(result.to_dict()), in_one_spelling(expected)
    assert found.keys() == expected.keys()
    assert {name for name in found if found[name] != expected[name]} <= set(but)


def from_file(array, *flags):
    np.save("array.npy", array)
    return as_json("estimate", "array.npy", *flags)


def with_gaps(x):
    return np.where((np.arange(len(x)) % 97 < 2) | (np.arange(len(x)) > len(x) - 3), np.nan, x)


@pytest.mark.parametrize(
    "make",
    [
        lambda x: x,
        with_gaps,
        lambda x: x % 30,
        lambda x: x[::-3],
        lambda x: x.astype(np.float32),
        lambda x: x.astype(">f8"),
        lambda x: (10 * x).astype(np.int16),
        lambda x: x[:, None],
        lambda x: x.reshape(10, -1, 1).repeat(2, axis=2).swapaxes(0, 1),
        lambda x: np.asfortranarray(x.reshape(2, 5, -1).T),
    ],
)
def test_an_array_gives_the_bits_of_its_file(make):
    array = make(walk(30000))
    before = array.copy()
    check_same(module.estimate(array, 0.01), from_file(array, "--dt", 0.01))
    assert np.array_equal(array, before, equal_nan=True)


def test_keywords_are_the_options():
    for function in (module.estimate, module.calibrate):
        text = monorun(function.__name__, "--help").stdout
        flags = {flag.replace("-", "_") for flag in re.findall(r"^  --([\w-]+)", text, re.M)}
        keywords = set(list(inspect.signature(function).parameters)[1:])
        assert keywords - {"t"} == flags - {"json", "out"}
        assert all(name in function.__doc__ for name in keywords)
    x = np.exp(walk(50000) / 100)
    result = module.estimate(
        x, "40ms", log=True, by_state=True, k_max=np.int64(50), scale="coarsest", write_study="a.ini"
    )
    flags = ["--dt=40ms", "--log", "--by-state", "--k-max=50", "--scale=coarsest", "--write-study=b.ini"]
    check_same(result, from_file(x, *flags))
    assert Path("a.ini").read_text().splitlines()[2:] == Path("b.ini").read_text().splitlines()[2:]
    assert result.by_state.A.tolist() == result.to_dict()["by_state"]["A"]
    assert result.scales[0]["A"] == result.scales[0].A


# A value for each keyword that a plain series could be given.
OPTIONS = {
    "column": 1, "columns": 1, "time_column": "none", "track_column": 1, "turns_back": "track", "types": 1, "box": 3,
    "period": 3, "remove_drift": True, "log": True, "as_path": True, "by_state": True, "scale": "coarsest", "k_max": 9,
    "ties": "strict", "indicator": "variance", "dataset": "x", "decimal": "comma", "increments": True, "velocity": True,
    "lon_lat": True, "unit": "nm", "pixel_size": "2um", "report_in": "1/s", "topology": "a.tpr", "select": "all",
    "molecules": True,
}  # fmt: skip


@pytest.mark.parametrize("name", OPTIONS)
def test_no_option_is_ignored_for_a_series_that_is_read_in_place(name):
    about_outputs = {"per_track", "write_study", "overwrite", "details"}
    assert inspect.signature(module.estimate).parameters.keys() == {
        "data",
        "dt",
        "t",
        "threads",
        *OPTIONS,
        *about_outputs,
    }
    x = 500 + with_gaps(walk(5000))
    before = x.copy()

    def outcome(array):
        try:
            return module.estimate(array, 0.5, **{name: OPTIONS[name]}).to_dict()
        except ValueError as error:
            return str(error)

    assert outcome(x) == outcome(x.astype(">f8"))  # the second is converted row by row
    assert np.array_equal(x, before, equal_nan=True)


def test_a_series_is_not_copied_and_other_threads_go_on():
    x = walk(4_000_000)
    x.flags.writeable = False
    module.estimate(x[:1000], 1)
    tracemalloc.start()
    module.estimate(x, 1)
    assert tracemalloc.get_traced_memory()[1] < x.nbytes / 10
    tracemalloc.stop()
    # The call waits in C++ for a pipe, which this thread can only fill if the GIL is free.
    os.mkfifo("pipe")
    results = []
    thread = threading.Thread(target=lambda: results.append(module.estimate("pipe", 1)))
    thread.start()
    write("pipe", map(str, x[:5000]))
    thread.join()
    assert results[0].A_corrected == module.estimate(x[:5000], 1).A_corrected


def test_masks_lists_and_missing_values_are_gaps():
    x = with_gaps(walk(20000))
    expected = from_file(x, "--dt", 2)
    masked = np.ma.masked_equal(np.nan_to_num(x, nan=-999), -999)
    listed = [None if np.isnan(value) else value for value in x]
    for data in (masked, listed, pandas.Series(x), pandas.Series(x, dtype="Float64")):
        check_same(module.estimate(data, 2), expected)
    dropped = module.estimate(pandas.Series(x).dropna(), 2)
    assert (dropped.A_corrected, dropped.gaps) == (expected["A_corrected"], expected["gaps"])


@pytest.mark.parametrize(
    "index",
    [
        pandas.date_range("2024-03-30", periods=20000, freq="10s"),
        pandas.date_range("2024-03-30", periods=20000, freq="10s", tz="Europe/Berlin", name="Zeit ⏱"),
        pandas.timedelta_range(0, periods=20000, freq="10s"),
        pandas.period_range("2024-01-01", periods=20000, freq="10s"),
        pandas.Index(10.0 * np.arange(20000)),
        pandas.Index(10 * np.arange(20000), name="t"),
    ],
)
def test_a_time_index_gives_the_spacing_and_the_gaps(index):
    x = with_gaps(walk(20000))
    expected = from_file(x, "--dt", 10)["A_corrected"]
    series = pandas.Series(x, index, name="depth")
    table = series.to_frame().assign(other=1.5, word="a")
    for result in (module.estimate(series), module.estimate(series.dropna()), module.estimate(table, column="depth")):
        assert (result.dt, result.A_corrected) == (10, expected)


def test_tracks_in_every_form_agree():
    tracks = [walk(2 * (50 + i), i).reshape(2, -1).T for i in range(40)]
    table = pandas.concat(
        pandas.DataFrame({"y": t[:, 1], "x": t[:, 0], "mass": 3.0, "frame": range(len(t)), "particle": i})
        for i, t in enumerate(tracks)
    )
    table.to_csv("tracks.csv", index=False)
    expected = as_json("estimate", "tracks.csv", "--dt", 0.04)
    as_trackpy = table.sort_values("frame", kind="stable").set_index("frame", drop=False)
    named = table.assign(particle=[f"p{i}" for i in table.particle]).astype({"particle": "category"})
    for data in (tracks, as_trackpy, table.set_index(["particle", "frame"]), named, Path("tracks.csv")):
        check_same(module.estimate(data, 0.04, per_track="each.csv"), expected, ABOUT_THE_FILE)
        assert len(rows("each.csv")) == 40
    series = [pandas.Series(track[:, 0], 0.04 * np.arange(len(track))) for track in tracks]
    alone = module.estimate([track[:, 0] for track in tracks], 0.04)
    # The spacing is measured from stamps that are rounded to 1e-16.
    assert module.estimate(series).A_corrected == pytest.approx(alone.A_corrected, rel=1e-12)


def test_calibrate_and_hdf5():
    run("fiber", study=ROOT / "config/industrial.ini")
    data = datasets("fiber")
    xi = np.c_[data["xi1"][0, 0], data["xi2"][0, 0]]
    expected = as_json("calibrate", "fiber/study.h5", "--dataset=xi1,xi2", "--frame=nozzle", "--v=0.1")
    for points, more in [(xi, {}), (xi.tolist(), {}), ([xi], {}), ("fiber/study.h5", {"dataset": "xi1[0,0],xi2"})]:
        check_same(module.calibrate(points, 0.1, frame="nozzle", **more), expected, ABOUT_THE_FILE)
    halves = np.split(xi[:-1], 2)
    for points in (halves, np.array(halves), [pandas.DataFrame(half, columns=["x", "y"]) for half in halves]):
        fit = module.calibrate(points, 0.1, frame="nozzle", origin=(0, 0), write_study="fitted.ini")
        assert fit.fibers == 2
    assert len(fit.plot("spread").axes) == 3
    monorun("web", "fitted.ini", "--dry-run")
    angles = module.estimate("fiber/study.h5", dataset="alpha[0,0]")
    check_same(angles, as_json("estimate", "fiber/study.h5", "--dataset=alpha[0,0]"), ABOUT_THE_FILE)


@pytest.mark.parametrize(
    ("data", "options", "words"),
    [
        (walk(100), {}, "dt="),
        (walk(100), {"dt": -1}, "dt="),
        (walk(100), {"dt": 1, "k_max": 80}, "too large"),
        (walk(100), {"dt": 1, "scale": "best"}, "finest"),
        ([1, 2], {"dt": 1}, "At least 3"),
        ([], {"dt": 1}, "no values"),
        (np.r_[walk(100), np.inf], {"dt": 1}, "row 101"),
        (walk(100) * 1j, {"dt": 1}, "real numbers"),
        (np.zeros((100, 3)), {"dt": 1}, "column="),
        ([np.zeros((9, 2)), np.zeros((9, 3))], {"dt": 1}, "same columns"),
        ({"x": 1}, {"dt": 1}, "no array of numbers"),
        (None, {"dt": 1}, "At least 3"),
        ("absent.csv", {"dt": 1}, "absent.csv"),
    ],
)
def test_bad_input_raises_a_sentence(data, options, words):
    with pytest.raises(ValueError, match=words):
        module.estimate(data, **options)


def test_the_sentence_is_the_programs():
    write("bad.csv", ["x", "1", "2", "oops", "4"])
    with pytest.raises(ValueError) as error:
        module.estimate("bad.csv", 1)
    assert monorun("estimate", "bad.csv", "--dt=1", code=2).stderr == f"monorun: error: {error.value}\n"
    with pytest.warns(module.DataWarning, match="looks wrapped"):
        module.estimate(walk(20000) % 30, 1)


def test_a_result_shows_itself():
    before = dict(matplotlib.rcParams.copy())
    result = module.estimate(pandas.DataFrame({"<b>$x": walk(50000)}), 1, by_state=True)
    assert all(word in repr(result) for word in ("A_corrected", "+-", "verdict       ok"))
    assert "***" not in repr(result)
    assert "&lt;b&gt;$x" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    for kind, panels in ((None, 4), ("scales", 3)):
        figure = result.plot(kind)
        figure.savefig("figure.png")
        assert len(figure.axes) == panels
    assert {name for name, value in matplotlib.rcParams.items() if name != "backend" and value != before[name]} == set()
    none = module.estimate(np.arange(100.0), 1)
    assert (none.verdict, np.isnan(none.A_corrected), none.to_dict()["A_corrected"]) == ("no_scale", True, None)
    none.plot().savefig("none.png")
