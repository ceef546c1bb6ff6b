"""What netCDF, HDF5 and .npz files say of their arrays: dimensions, times, and CF's layouts of tracks."""

from itertools import permutations

import h5py
import netCDF4
import numpy as np
import pytest
import xarray

from driver import as_json, check_refusal, codes, monorun, write
from tracks import cube, naive_of_cube

PATHS = cube(80, 9, 2)
KEPT = np.delete(np.arange(80), [7, 8, 30, 55])
WITH_GAPS = np.where(np.isin(np.arange(80), KEPT)[:, None, None], PATHS, np.nan)
# Sums of under 10⁴ squares in another order.
ROUNDING = 1e4 * 2.3e-16


def check(result, dt, paths=WITH_GAPS):
    assert (result["tracks"], result["dt"]) == (paths.shape[1], pytest.approx(dt, rel=ROUNDING))
    assert result["A_naive"] == pytest.approx(naive_of_cube(paths, dt), rel=ROUNDING)


def labelled(times, paths=PATHS[KEPT], **coordinates):
    return xarray.Dataset({"pos": (("time", "particle", "xy"), paths)}, {"time": times, **coordinates})


@pytest.mark.parametrize("order", permutations(["time", "particle", "xy"]), ids="-".join)
def test_an_array_has_the_axes_and_the_times_that_it_names(order):
    labelled(KEPT / 4).transpose(*order).to_netcdf("a.nc")
    check(as_json("estimate", "a.nc"), 0.25)


@pytest.mark.parametrize("engine", ["netcdf4", "h5netcdf"])
def test_dates_and_the_names_of_the_coordinates(engine):
    dates = np.datetime64("2024-03-01", "ns") + KEPT * np.timedelta64(2, "m")
    labelled(dates, xy=["y", "x"]).to_netcdf("a.nc", engine=engine)
    result = as_json("estimate", "a.nc", "--columns", "x")
    check(result, 120, WITH_GAPS[..., 1:])
    assert result["time_unit"] == "s"


def test_a_given_spacing_leaves_lost_frames_as_gaps():
    labelled(KEPT).to_netcdf("a.nc")
    check(as_json("estimate", "a.nc", "--dt", 0.04), 0.04)
    check(as_json("estimate", "a.nc", "--dt", 0.04, "--time-column", "none"), 0.04, PATHS[KEPT])


def save(name, **arrays):
    if name.endswith(".npz"):
        np.savez(name, **arrays)
    else:
        with h5py.File(name, "w") as file:
            file.update(arrays)
    return name


@pytest.mark.parametrize("name", ["a.npz", "a.h5"])
def test_the_stamps_beside_an_array(name):
    check(as_json("estimate", save(name, pos=PATHS[KEPT], time=KEPT / 4)), 0.25)
    check(as_json("estimate", save(name, pos=PATHS[KEPT], frame=KEPT), "--dt", 2), 2)
    save(name, pos=PATHS[KEPT], time=KEPT / 4, when=KEPT / 2)
    check(as_json("estimate", name, "--dataset", "pos", "--time-column", "when"), 0.5)
    check_refusal(monorun("estimate", name, "--dataset", "pos", "--time-column", "then", code=2), "'then'", "'when'")


@pytest.mark.parametrize("owner", ["pos", "/"])
def test_stamps_in_an_attribute(owner):
    def saved(times):
        with h5py.File(save("a.h5", pos=PATHS[KEPT]), "a") as file:
            file[owner].attrs["time"] = times
        return "a.h5"

    check(as_json("estimate", saved(np.arange(len(KEPT)) / 4)), 0.25, PATHS[KEPT])
    result = as_json("estimate", saved(KEPT / 4), "--dt", 0.25)
    assert "stamps_not_used" in codes(result) and result["verdict"] != "ok"


def test_an_array_of_longitudes_and_latitudes():
    labelled(KEPT, PATHS[KEPT] / 1000, xy=["lat", "lon"]).to_netcdf("a.nc")
    assert "degrees_not_projected" in codes(as_json("estimate", "a.nc"))
    assert "degrees_not_projected" not in codes(as_json("estimate", "a.nc", "--lon-lat"))


@pytest.mark.parametrize("name", ["a.npz", "a.h5"])
def test_stamps_that_do_not_fit_the_frames_take_the_ok(name):
    paths = cube(400, 9, 2)
    assert as_json("estimate", save(name, pos=paths), "--dt", 1)["verdict"] == "ok"
    result = as_json("estimate", save(name, pos=paths, time=np.arange(420.0)), "--dt", 1)
    assert (result["cause"], "stamps_not_used" in codes(result)) == ("unused_input", True)


@pytest.mark.parametrize("name", ["a.npz", "a.h5"])
@pytest.mark.parametrize("stamps", ["secs", "T", "meta/time"])
def test_stamps_of_another_name_take_the_ok_if_they_are_uneven(name, stamps):
    kept = np.delete(np.arange(500), np.s_[::7])
    flags = [save(name, pos=cube(500)[kept], energy=np.sin(kept), **{stamps: kept / 4}), "--dataset", "pos"]
    result = as_json("estimate", *flags, "--dt", 0.25)
    assert (result["cause"], f"--time-column {stamps}" in result["notes"][0]) == ("unused_input", True)
    assert as_json("estimate", *flags, "--time-column", stamps)["verdict"] == "ok"
    settled = as_json("estimate", *flags, "--dt", 0.25, "--time-column", "none")
    assert (settled["verdict"], "option_not_used" in codes(settled)) == ("ok", False)
    save(name, pos=cube(500), **{stamps: np.arange(500) / 4})
    assert as_json("estimate", *flags, "--dt", 0.25)["verdict"] == "ok"


@pytest.mark.parametrize("name", ["a.npz", "a.h5"])
@pytest.mark.parametrize("shape", [(-1, 1), (1, -1)], ids=["column", "row"])
def test_stamps_may_be_a_matrix_as_matlab_saves_them(name, shape):
    check(as_json("estimate", save(name, pos=PATHS[KEPT], t=KEPT.reshape(shape) / 4)), 0.25)
    save(name, x=PATHS[KEPT, 0, 0].reshape(shape), t=KEPT.reshape(shape) / 4)
    check(as_json("estimate", name, "--dataset", "x"), 0.25, WITH_GAPS[:, :1, :1])


@pytest.mark.parametrize("name", ["a.npz", "a.h5"])
def test_a_bare_array_of_stamps_for_each_particle_is_named(name):
    save(name, pos=PATHS[KEPT], x=PATHS[KEPT, :, 0], time=np.tile(KEPT[:, None], 9))
    for flags in (["pos"], ["x", "--column", 2]):
        assert "stamps_not_used" in codes(as_json("estimate", name, "--dt", 1, "--dataset", *flags))


def test_degrees_in_an_array_go_by_their_labels():
    degrees = PATHS[KEPT] / 100 + [10, 60]
    labelled(KEPT, degrees).to_netcdf("plain.nc")
    labelled(KEPT, degrees[..., ::-1], xy=["lat", "lon"]).to_netcdf("turned.nc")
    plain, turned = (as_json("estimate", name, "--lon-lat") for name in ("plain.nc", "turned.nc"))
    assert turned["A_naive"] == plain["A_naive"]


def test_each_run_has_its_own_time():
    save("a.h5", **{"a/pos": PATHS, "a/time": np.arange(80.0), "b/pos": PATHS, "b/time": np.arange(80) / 8})
    check(as_json("estimate", "a.h5", "--dataset", "b/pos"), 0.125, PATHS)


def test_a_box_beside_an_array_is_named():
    result = as_json("estimate", save("a.npz", pos=PATHS, box=[9.0, 9.0]), "--dataset", "pos", "--dt", 1)
    assert "box_not_used" in codes(result)


def test_python_objects_beside_a_series_take_the_ok():
    save("a.npz", x=cube(2000, 1, 1).ravel(), ids=np.array(["a", None] * 1000, dtype=object))
    result = as_json("estimate", "a.npz", "--dt", 1)
    assert (result["cause"], "array_not_read" in codes(result)) == ("unused_input", True)


def drifters(is_even):
    """For each, the rows of (hours, x, y), in degrees. Each starts after the one before has ended."""
    rng = np.random.default_rng(4)
    tracks = []
    for number, length in enumerate([90, 35, 120, 60, 75]):
        steps = rng.choice([1, 2], length, p=[0.95, 0.05]) if is_even else rng.exponential(1, length)
        moves = rng.normal(0, 0.01, (length, 2)) * np.sqrt(steps)[:, None]
        places = np.array([10 * number, 50]) + np.cumsum(moves, axis=0)
        tracks.append(np.column_stack([200 * number + np.cumsum(steps), places]))
    return tracks


def write_cf(layout, tracks, names=("x", "y"), ids=None):
    """As in the examples of appendix H.4 of the CF conventions."""
    owners = np.repeat(np.arange(len(tracks)), [len(track) for track in tracks])
    rows = np.concatenate(tracks)
    with netCDF4.Dataset("a.nc", "w") as file:
        file.setncatts({"Conventions": "CF-1.8", "featureType": "trajectory"})
        file.createDimension("buoy", len(tracks))
        file.createVariable("name", str, "buoy").cf_role = "trajectory_id"
        file["name"][:] = np.array(ids or [f"b{i}" for i in range(len(tracks))], dtype=object)
        dimensions = ("fix",)
        if layout == "contiguous":
            file.createVariable("count", "i4", "buoy").sample_dimension = "fix"
            file["count"][:] = np.bincount(owners)
        elif layout == "indexed":
            order = np.argsort(np.concatenate([np.arange(len(track)) for track in tracks]), kind="stable")
            rows = rows[order]
        else:
            dimensions = ("buoy", "fix") if layout == "padded" else ("fix", "buoy")
            rows = np.ma.masked_all((len(tracks), max(map(len, tracks)), 3))
            for number, track in enumerate(tracks):
                rows[number, : len(track)] = track
            rows = rows if layout == "padded" else rows.swapaxes(0, 1)
        file.createDimension("fix", None if layout == "indexed" else rows.shape[dimensions.index("fix")])
        if layout == "indexed":
            file.createVariable("owner", "i4", "fix").instance_dimension = "buoy"
            file["owner"][:] = owners[order]
        for column, name in enumerate(["stamp", *names]):
            file.createVariable(name, "f8", dimensions, fill_value=-999)[:] = rows[..., column]
        file["stamp"].setncatts({"units": "hours since 2024-01-01", "standard_name": "time"})
        if names != ("x", "y"):
            file[names[0]].units, file[names[1]].units = "degrees_east", "degrees_north"
    return "a.nc"


def write_table(tracks, names):
    rows = [f"b{i},{3600 * t:.17g},{x:.17g},{y:.17g}" for i, track in enumerate(tracks) for t, x, y in track]
    return write("a.csv", [f"track,time,{names}", *rows])


def check_same(result, expected):
    for name in ("tracks", "samples", "sampling"):
        assert result[name] == expected[name], name
    # A stamp of 10³ hours is rounded by 10⁻¹³, and the shortest of 400 random steps is about 10⁻³ hours.
    for name in ("dt", "A_naive", "A_corrected"):
        assert result[name] == pytest.approx(expected[name], rel=1e-9), name


LAYOUTS = ["contiguous", "indexed", "padded", "padded_by_time"]


@pytest.mark.parametrize("is_even", [True, False], ids=["even", "uneven"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_cf_tracks_are_those_of_the_table(layout, is_even):
    tracks = drifters(is_even)
    table = write_table(tracks, "x,y")
    expected = as_json("estimate", table)
    assert (expected["tracks"], expected["sampling"]) == (5, "even" if is_even else "uneven")
    check_same(as_json("estimate", write_cf(layout, tracks)), expected)
    check_same(as_json("estimate", "a.nc", "--dataset", "x,y"), expected)
    check_same(as_json("estimate", "a.nc", "--column", "y"), as_json("estimate", table, "--column", "y"))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_cf_degrees_are_found_by_their_units(layout):
    tracks = drifters(is_even=False)
    expected = as_json("estimate", write_table(tracks, "lon,lat"), "--lon-lat")
    result = as_json("estimate", write_cf(layout, tracks, ("q", "p")), "--lon-lat")
    check_same(result, expected)
    assert result["A_unit"] == "m/√s"
    assert "degrees_not_projected" in codes(as_json("estimate", "a.nc", "--columns", "q,p"))


def test_cf_ids_that_repeat_join_no_tracks():
    result = as_json("estimate", write_cf("contiguous", drifters(True), ids=list("abcab")))
    assert (result["tracks"], "ids_not_used" in codes(result)) == (5, True)


def test_cf_counts_that_exceed_the_samples_are_refused():
    with netCDF4.Dataset(write_cf("contiguous", drifters(True)), "a") as file:
        file["count"][2] = 121
    check_refusal(monorun("estimate", "a.nc", code=2), "'count'", "380 samples")


def test_row_sizes_need_no_attribute():
    """As CloudDrift writes them."""
    tracks = drifters(True)
    hours, x, y = np.concatenate(tracks).T
    variables = {"rowsize": ("traj", [len(track) for track in tracks]), "x": ("obs", x), "y": ("obs", y)}
    xarray.Dataset(variables, {"time": ("obs", hours * 3600), "id": ("traj", np.arange(5))}).to_netcdf("a.nc")
    check_same(as_json("estimate", "a.nc", "--dataset", "x,y"), as_json("estimate", write_table(tracks, "x,y")))


def test_tracks_that_share_their_times():
    variables = {name: (("trajectory", "time"), PATHS[KEPT, :, c].T) for c, name in enumerate("xy")}
    xarray.Dataset(variables, {"time": KEPT / 4}).to_netcdf("a.nc")
    check(as_json("estimate", "a.nc"), 0.25)
    check(as_json("estimate", "a.nc", "--dataset", "y", "--column", "y"), 0.25, WITH_GAPS[..., 1:])
    # A number picks one track.
    check(as_json("estimate", "a.nc", "--dataset", "y", "--column", 3), 0.25, WITH_GAPS[:, 2:3, 1:])
