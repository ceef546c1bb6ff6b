"""`estimate` on tables of tracks: their layouts, what is found in them, and what is written."""

from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

from driver import Z_LIMIT, as_json, check_refusal, monorun, rows, walk, write
from tracks import cube, naive_of_cube, naive_of_rows, short_tracks

ROWS = short_tracks()
BY_FRAME = ROWS[np.argsort(ROWS[:, 1], kind="stable")]
SHUFFLED = np.random.default_rng(2).permutation(ROWS)
# A sum of 4,000 terms in another order.
NAIVE = pytest.approx(naive_of_rows(ROWS, 0.05), rel=4000 * 2.3e-16)


def lines(form, table=ROWS):
    return [form.format(n=n, i=int(i), f=int(f), x=x, y=y, t=f * 0.05) for n, (i, f, x, y) in enumerate(table)]


CLEAN = ["track,frame,x,y", *lines("{i},{f},{x},{y}")]
DT = ["--dt", 0.05]
XY = ["--columns", "x,y"]
LAYOUTS = {
    "trackpy": (["frame,y,x,mass,frame,particle", *lines("{f},{y},{x},9.5,{f},{i}", BY_FRAME)], DT),
    "pandas_index": ([",y,x,frame,particle", *lines("{n},{y},{x},{f}.0,{i}.0", BY_FRAME)], DT),
    "trackmate": (
        [
            "LABEL,ID,TRACK_ID,QUALITY,POSITION_X,POSITION_Y,POSITION_Z,POSITION_T,FRAME",
            "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame",
            "Label,Spot ID,Track ID,Quality,X,Y,Z,T,Frame",
            ",,,(quality),(micron),(micron),(micron),(sec),",
            *(f"ID9{n},9{n},,1.5,{n},7.5,0.0,0.1,2" for n in range(600)),
            *lines("ID{n},{n},{i},1.5,{x},{y},0.0,{t},{f}", SHUFFLED),
            "ID8,8,None,1.5,3.5,7.5,0.0,0.1,2",
        ],
        [],
    ),
    "mosaic": ([" \tTrajectory\tFrame\tx\ty\tz\tm0", *lines("{n}\t{i}\t{f}\t{x}\t{y}\t0\t2.5")], DT),
    "unlinked": (["trajectory,frame,x,y", *lines("{i},{f},{x},{y}"), "-1,3,1.5,2", "-1,3,70,2", "-1,4,9,2"], DT),
    "words": (["track;time (s);x;y", *lines("cell {i};{t:.2f};{x};{y}", SHUFFLED)], []),
    "every_tenth_step": (["particle step x y", *lines("{i} {f}0 {x} {y}", BY_FRAME)], DT),
    "asked": (
        ["who,when,x,y", *lines("{i},{f},{x},{y}", SHUFFLED)],
        [*DT, "--track-column", "who", "--time-column", "when"],
    ),
    "unknown_name": (["who,frame,x,y", *lines("{i},{f},{x},{y}", BY_FRAME)], [*DT, *XY]),
    "unknown_name_stacked": (["who,frame,x,y", *lines("{i},{f},{x},{y}")], [*DT, *XY]),
    "hinted_name": (["id,t,x,y", *lines("{i},{t:.2f},{x},{y}", SHUFFLED)], XY),
    "no_ids": (["frame,x,y", *lines("{f},{x},{y}")], [*DT, *XY]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_answer(layout):
    content, flags = LAYOUTS[layout]
    result = as_json("estimate", write("data", content), *flags)
    assert (result["tracks"], result["dt"], result["samples"], result["A_naive"]) == (150, 0.05, len(ROWS), NAIVE)
    clean = as_json("estimate", write("clean", CLEAN), *DT)
    assert result["A_corrected"] == pytest.approx(clean["A_corrected"], rel=1e-9)  # the bound on the program's sums
    assert len(result["coordinates"]) == 2


def test_the_answer_says_what_was_found():
    result = as_json("estimate", write("data", CLEAN), *DT)
    assert abs(result["A_corrected"] - 0.05**-0.5) < Z_LIMIT * result["A_se"]
    assert abs(result["L"][0] - 2) < Z_LIMIT * result["L_se"][0]
    assert [result[name] for name in ("verdict", "anisotropic", "mixed_tracks", "common_drift")] == ["ok", 0, 0, 0]
    assert [coordinate["name"] for coordinate in result["coordinates"]] == ["x", "y"]
    assert result["missing"] == np.sum(np.diff(ROWS[:, 1])[np.diff(ROWS[:, 0]) == 0] - 1)
    shown = monorun("estimate", write("data", LAYOUTS["trackmate"][0]))
    for part in ("150, by column 3 'TRACK_ID'", "µm/√s", "µm²/s", "in 'POSITION_Y'"):
        assert part in shown.stdout
    assert "601 row(s) are in no track" in shown.stderr
    assert "'POSITION_Z' never changes" in shown.stderr


WALKS = cube(40, 30, 1, size=1)[:, :, 0] + 100 * np.arange(30)
STACKED = [(i, n, x) for i in range(30) for n, x in enumerate(WALKS[:, i])]
IN_TURN = sorted(STACKED, key=lambda row: row[1])
ONE = ["--column", "x", "--dt", 1]


@pytest.mark.parametrize(
    "content",
    [
        ["time x", *(f"{n} {x}" for _, n, x in STACKED)],
        ["frame x", *(f"{n + [300, 339, 379, 150, 170, 160][i % 6]} {x}" for i, n, x in STACKED)],
        ["x", *(f"{x}" + "\n" * (n == 39) for _, n, x in STACKED)],
        [("x\n" if n == 0 else "") + f"{x}" for _, n, x in STACKED],
        ["# x", *((f"# bead {i}\n" if n == 0 < i else "") + f"{x}" for i, n, x in STACKED)],
        ["bead,x", *(f"b{i},{x}" for i, _, x in IN_TURN)],
        ['@ xaxis label "t"', '@ yaxis label "x"', *(f"{40 * i + n} {x}" + "\n&" * (n == 39) for i, n, x in STACKED)],
    ],
    ids=["time_starts_again", "any_first_frames", "blank_lines", "headers", "comments", "no_frames", "xvg_sets"],
)
def test_tracks_are_told_apart_by_other_signs(content):
    result = as_json("estimate", write("data", content), *ONE)
    assert (result["tracks"], result["A_naive"]) == (30, pytest.approx(naive_of_cube(WALKS), rel=1200 * 2.3e-16))


@pytest.mark.parametrize(
    "content",
    [
        ["frame,x", *(f"{n},{x}" for _, n, x in IN_TURN)],
        ["time,x", *(f"{n / 4},{x}" for _, n, x in IN_TURN)],
        ["who,x", *(f"{i},{x}" for i, _, x in STACKED)],
        ["frame,x", *(f"{n},{x}" for _, n, x in np.random.default_rng(1).permutation(STACKED))],
    ],
    ids=["frames_repeat", "times_repeat", "unknown_ids", "shuffled"],
)
def test_what_looks_like_tracks_is_never_one_series(content):
    check_refusal(monorun("estimate", write("data", content), *ONE, code=2), "several tracks", "--track-column")


def test_a_state_that_returns_is_no_track():
    x = walk(3000)
    state = np.arange(3000) // 100 % 2
    result = as_json("estimate", write("data", ["state,x", *map("{},{}".format, state, x + 20 * state)]), *ONE)
    assert result["tracks"] == 1


def test_a_track_twice_in_a_frame_is_refused():
    track, frame = ROWS[40, :2].astype(int)
    content = [*CLEAN, f"{track},{frame},1.5,2.5"]
    check_refusal(monorun("estimate", write("data", content), *DT, code=2), "line 42", f"line {len(content)}", "twice")


def test_several_files_are_pooled():
    names = [write(f"{i}.csv", ["t,x", *(f"{n / 2},{x}" for n, x in enumerate(WALKS[:, i]))]) for i in range(30)]
    result = as_json("estimate", *names, "--per-track", "each.csv")
    assert (result["tracks"], result["A_naive"]) == (30, pytest.approx(naive_of_cube(WALKS, 0.5), rel=1200 * 2.3e-16))
    assert [row["file"] for row in rows("each.csv")] == names
    assert as_json("estimate", write("a", CLEAN), write("b", LAYOUTS["trackpy"][0]), *DT)["tracks"] == 300
    write("slow.csv", ["t,x", *(f"{n},{x}" for n, x in enumerate(WALKS[:, 0]))])
    check_refusal(monorun("estimate", "0.csv", "slow.csv", code=2), "slow.csv", "0.5 and 1")
    check_refusal(monorun("estimate", "0.csv", "./0.csv", code=2), "same file")


def test_coordinates_that_differ_are_named():
    np.save("data", cube(300, 20) * [1, 1, 1.5])
    result = as_json("estimate", "data.npy", "--dt", 1)
    assert (result["anisotropic"], result["mixed_tracks"]) == (1, 0)
    for coordinate, A in zip(result["coordinates"], (0.3, 0.3, 0.45), strict=True):
        assert abs(coordinate["A"] - A) < Z_LIMIT * coordinate["A_se"]
    assert as_json("estimate", "data.npy", "--dt", 1, "--columns", "x,y")["anisotropic"] == 0


def test_a_common_drift_is_named_and_removed():
    np.save("data", cube(300, 20) + cube(300, 1, seed=2))
    result = as_json("estimate", "data.npy", "--dt", 1)
    assert (result["common_drift"], result["cause"]) == (1, "common_drift")
    assert "--remove-drift" in result["reason"]
    result = as_json("estimate", "data.npy", "--dt", 1, "--remove-drift")
    assert (result["common_drift"], result["verdict"]) == (0, "ok")
    assert abs(result["A_corrected"] - 0.3) < Z_LIMIT * result["A_se"]
    np.save("one", walk(100))
    check_refusal(monorun("estimate", "one.npy", "--dt", 1, "--remove-drift", code=2), "several tracks")


def test_a_mixture_is_named_and_listed():
    names = ["=cmd|'/c calc'!A0", 'a,"b', *"cdefghijklmnopqrst"]
    sizes = np.tile([1, 3], 10)
    positions = cube(400, 20, 2, size=1) * sizes[:, None]
    quoted = ['"' + name.replace('"', '""') + '"' for name in names]
    content = [f"{quoted[i]},{n},{x},{y}" for n in range(400) for i, (x, y) in enumerate(positions[n])]
    result = as_json("estimate", write("data", [CLEAN[0], *content]), "--dt", 1, "--per-track", "each.csv")
    assert result["mixed_tracks"] == 1
    # Twenty tracks, half of each kind, give the mean of A^2 to 4 / sqrt(20).
    assert result["D_se"] > 0.4
    table = {row["track"]: row for row in rows("each.csv")}
    for name, size in zip(["'" + names[0], *names[1:]], sizes, strict=True):
        assert abs(float(table[name]["A"]) - size) < Z_LIMIT * float(table[name]["A_se"])
        assert table[name]["points"] == "400"
    monorun("estimate", "data", "--dt", 1, "--per-track", "each.csv")
    check_refusal(monorun("estimate", "data", "--dt", 1, "--per-track", "study.ini", code=2), "--overwrite")


@pytest.mark.parametrize("flags", [[], ["--column", "x"]], ids=["plane", "line"])
def test_the_report_shows_the_tracks(flags):
    content = [CLEAN[0].replace("x,y", "x,<b>y</b>"), *CLEAN[1:]]
    result = as_json("estimate", write("data", content), *DT, *(flags or ["--columns", "3,4"]), "--out", "result.h5")
    with h5py.File("result.h5") as file:
        assert file["coordinates_A"][()].tolist() == [coordinate["A"] for coordinate in result["coordinates"]]
        assert file["tracks"][()] == len(file["track_D"]) == 150
    with xarray.open_dataset("result.h5", engine="h5netcdf") as data:
        assert data["track_points"].sum("track") == len(ROWS)
    page = Path(monorun("report", "result.h5").stdout.strip()).read_text()
    assert "150 tracks" in page
    assert "<b>" not in page
    assert Path("result-report/tracks.png").is_file()
