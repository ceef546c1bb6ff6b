"""Records, archives, pandas' tables and netCDF, each written by its own library."""

import sys
import zipfile
from pathlib import Path

import h5py
import netCDF4
import numpy as np
import pandas as pd
import pytest
import scipy.io
import xarray

from driver import as_json, check_refusal, execute, monorun, walk
from tracks import naive_of_rows, short_tracks

N = 1500
X = walk(N)
T = np.arange(N) / 4
DATES = pd.date_range("2024-03-01", periods=N, freq="10min")


def check(result, dt, values=X):
    assert (result["dt"], result["samples"]) == (dt, np.sum(~np.isnan(values)))
    # Another order of summing, and unpacking in another precision.
    assert result["A_naive"] == pytest.approx(np.sqrt(np.nanmean(np.diff(values) ** 2) / dt), rel=1e-12)


def records(align=False):
    fields = [("flag", "?"), ("t", ">f8"), ("note", "S3"), ("x", "<f8"), ("pos", "<f8", (2,))]
    array = np.zeros(N, np.dtype(fields, align=align))
    array["t"], array["x"], array["pos"][:, 1] = T, X, 2 * X
    return array


@pytest.mark.parametrize("align", [False, True])
def test_records(align):
    np.save("a", records(align))
    np.savez("a", table=records(align))
    with h5py.File("a.h5", "w") as file:
        file["run/table"] = records(align)
    for name in ("a.npy", "a.npz", "a.h5"):
        check(as_json("estimate", name, "--column", "x"), 0.25)
        check(as_json("estimate", name, "--column", "pos[2]"), 0.25, 2 * X)
        check_refusal(monorun("estimate", name, "--column", "note", code=2), "no plain numbers")


@pytest.mark.parametrize("unit", ["ns", "s", "m"])
def test_numpy_dates(unit):
    np.save("a", np.rec.fromarrays([DATES.values.astype(f"M8[{unit}]"), X], names="when,x"))
    check(as_json("estimate", "a.npy"), 600)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz(save):
    save("a", t=T, x=X, notes=np.array([{}], dtype=object))
    check(as_json("estimate", "a.npz"), 0.25)
    save("b", x=X, table=np.c_[T, 2 * X], fs=8)
    check(as_json("estimate", "b.npz", "--dataset", "x"), 0.125)
    check(as_json("estimate", "b.npz", "--dataset", "table", "--column", 2), 0.25, 2 * X)
    check_refusal(monorun("estimate", "b.npz", code=2), "--dataset", "'table' (1500 x 2)")
    whole = Path("a.npz").read_bytes()
    for damaged in (whole[:-300], whole[:-2000] + bytes([whole[-2000] ^ 1]) + whole[-1999:]):
        Path("c.npz").write_bytes(damaged)
        check_refusal(monorun("estimate", "c.npz", code=2), "c.npz", "damaged")


def test_npz_with_zip64_records_and_through_a_pipe(monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 100)  # as if the arrays had gigabytes
    np.savez("a", t=T, größe=X)
    assert b"PK\x06\x06" in Path("a.npz").read_bytes()
    check(as_json("estimate", "a.npz", "--column", "größe"), 0.25)
    check(as_json("estimate", "-", input=Path("a.npz").read_bytes(), text=False), 0.25)


def test_a_damaged_member_of_an_npz_is_never_passed_over():
    np.savez("a", x=X, fs=8.0)
    whole = Path("a.npz").read_bytes()
    for good, bad in [(np.float64(8).tobytes(), np.float64(4).tobytes()), (b"'shape': ()", b"'shope': ()")]:
        Path("objects.npz").write_bytes(whole.replace(good, bad))
        check_refusal(monorun("estimate", "objects.npz", code=2), "objects.npz", "damaged")


def test_an_encrypted_npz_is_refused():
    np.savez("a", x=X)
    content = bytearray(Path("a.npz").read_bytes())
    content[content.rindex(b"PK\x01\x02") + 8] |= 1
    Path("a.npz").write_bytes(content)
    check_refusal(monorun("estimate", "a.npz", code=2), "encrypted")


@pytest.mark.parametrize("dtype", ["<U3", ">U3"])
def test_numpy_ids_are_unicode(dtype):
    ids = np.repeat(["Łe", "A\x01e", "Zoé"], N // 3).astype(dtype)  # the first two differ only in their zero bytes
    np.save("a", np.rec.fromarrays([ids, T, X], names="track,t,x"))
    assert as_json("estimate", "a.npy")["tracks"] == 3


def test_names_in_hdf5_may_be_windows_1252():
    with h5py.File("a.h5", "w") as file:
        file["größe".encode("cp1252")], file["other"] = X, np.zeros(5)
    result = as_json("estimate", "a.h5", "--dataset", "größe", "--dt", 1)
    check(result, 1)
    assert "größe" in str(result)


@pytest.mark.parametrize("form", ["fixed", "table"])
def test_pandas_tables(form):
    frame = pd.DataFrame({"n": np.arange(N) % 7, "x": X, "note": "a", "y": 2 * X}, index=DATES)
    frame.to_hdf("a.h5", key="run", format=form)
    check(as_json("estimate", "a.h5", "--column", "y"), 600, 2 * X)
    check(as_json("estimate", "a.h5", "--dataset", "run", "--column", 3), 600)
    frame.reset_index(names="stamp").drop(700).to_hdf("b.h5", key="run", format=form)
    check(as_json("estimate", "b.h5", "--column", "x"), 600, np.where(np.arange(N) == 700, np.nan, X))
    pd.Series(X, pd.Index(T, name="time"), name="x").to_hdf("c.h5", key="s", format=form)
    check(as_json("estimate", "c.h5"), 0.25)
    rows = short_tracks()
    pd.DataFrame(rows, columns=["particle", "frame", "x", "y"]).astype({"frame": int}).to_hdf(
        "d.h5", key="t", format=form
    )
    assert as_json("estimate", "d.h5", "--dt", 1)["A_naive"] == pytest.approx(naive_of_rows(rows), rel=1e-12)


def test_a_table_with_an_empty_index_is_refused():
    with h5py.File("a.h5", "w") as file:
        file["s/index"], file["s/values"] = np.zeros(0), X
        file["s"].attrs["pandas_type"] = "series"
    check_refusal(monorun("estimate", "a.h5", "--dt", 1, "--column", 1, code=2), "a.h5", "empty")


COUNTS = np.round(X).astype(int)
MARKED = np.isin(np.arange(N), [100, 101, 900])


@pytest.mark.parametrize(
    ("kind", "stored", "attributes"),
    [
        ("f4", np.ma.array(X, mask=MARKED), {}),
        ("i2", np.ma.array(COUNTS, mask=MARKED), {"scale_factor": 0.5, "add_offset": 3.0}),
        ("u4", np.ma.array(COUNTS + 500, mask=MARKED), {}),
        ("f4", np.where(MARKED, 1e20, X), {"missing_value": np.float32(1e20)}),
        ("f8", np.where(MARKED, -999 + np.arange(N) % 2, X), {"missing_value": [-999.0, -998.0]}),
        ("i4", np.where(MARKED, 5000, COUNTS), {"valid_range": np.int32([-900, 900]), "scale_factor": 100.0}),
        ("f8", np.where(MARKED, -5000, X), {"valid_min": -900.0}),
        ("f8", np.where(MARKED, 5000, X), {"valid_max": 900.0}),
        (
            "i2",
            np.where(MARKED, -1, (COUNTS + 32790).astype("i2")),
            {"_Unsigned": "true", "missing_value": np.int16(-1)},
        ),
    ],
    ids=["fill", "packed_fill", "unsigned_fill", "missing", "two_marks", "range", "least", "greatest", "unsigned"],
)
def test_netcdf_is_read_as_its_own_library_reads_it(kind, stored, attributes):
    with netCDF4.Dataset("a.nc", "w") as file:
        file.createDimension("n", N)
        variable = file.createVariable("x", kind, ("n",))
        variable[:] = stored
        variable.setncatts(attributes)
    with netCDF4.Dataset("a.nc") as file:
        expected = file["x"][:].astype(float).filled(np.nan)
    assert np.array_equal(np.isnan(expected), MARKED)
    check(as_json("estimate", "a.nc", "--dt", 1), 1, expected)


def test_a_range_of_real_numbers_is_for_the_unpacked_values():
    with h5py.File("a.h5", "w") as file:
        file["x"] = np.where(MARKED, 30000, COUNTS * 100).astype("i2")
        file["x"].attrs.update(scale_factor=0.01, valid_range=[-200.0, 200.0])
    check(as_json("estimate", "a.h5", "--dt", 1), 1, np.where(MARKED, np.nan, COUNTS))


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_netcdf_times_and_units(engine):
    xarray.Dataset({"x": ("when", X, {"units": "mm"})}, {"when": DATES}).to_netcdf("a.nc", engine=engine)
    result = as_json("estimate", "a.nc")
    check(result, 600)
    assert result["A_unit"] == "mm/√s"
    wide = np.tile(X[:40, None], 90)
    xarray.Dataset({"x": (("time", "site"), wide)}, {"time": DATES[:40]}).to_netcdf("b.nc", engine=engine)
    check(as_json("estimate", "b.nc", "--column", 7), 600, X[:40])


@pytest.mark.parametrize(
    ("place", "key", "value"),
    [
        ("run/x", "sample_rate", 4),
        ("run", "Sampling Frequency", np.bytes_("0.004 kHz")),
        ("/", "dt", 0.25),
        ("run/x", "Xspacing", [0.25]),
    ],
)
def test_an_attribute_gives_the_spacing(place, key, value):
    with h5py.File("a.h5", "w") as file:
        file["run/x"] = X
        file[place].attrs[key] = value
    check(as_json("estimate", "a.h5"), 0.25)
    check(as_json("estimate", "a.h5", "--dt", 2), 2)


def test_links_are_followed():
    Path("far").mkdir()
    with h5py.File("far/data.h5", "w") as file:
        file["run/x"], file["alias"], file["run/circle"] = X, h5py.SoftLink("/run/x"), h5py.SoftLink("/run")
    with h5py.File("far/index.h5", "w") as file:
        file["x"], file["group"] = h5py.ExternalLink("data.h5", "run/x"), h5py.ExternalLink("data.h5", "run")
        file["lost"] = h5py.ExternalLink("gone.h5", "x")
    for words in (
        ["data.h5"],
        ["data.h5", "--dataset", "alias"],
        ["index.h5", "--dataset", "x"],
        ["index.h5", "--dataset", "group/x"],
    ):
        check(as_json("estimate", f"far/{words[0]}", *words[1:], "--dt", 1), 1)
    check_refusal(monorun("estimate", "far/index.h5", "--dataset", "lost", code=2), "'lost' leads nowhere")


def test_the_line_that_converts_matlab_works():
    scipy.io.savemat("my data.mat", {"x": X})
    line = monorun("estimate", "my data.mat", code=2).stderr.splitlines()[-1]
    execute(["sh", "-c", line], env={"PATH": str(Path(sys.executable).parent)})
    check(as_json("estimate", "data.npz", "--dt", 1), 1)
