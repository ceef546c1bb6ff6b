"""Text as instruments and simulation programs write it."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from driver import as_json, check_refusal, monorun, walk, write

N = 1500
X = np.round(walk(N), 3)
DATES = pd.date_range("2024-03-01", periods=N, freq="10min")


def each(form, first=0, end=N):
    return [form.format(n=n, x=X[n], t=n / 500, d=DATES[n], c=str(X[n]).replace(".", ",")) for n in range(first, end)]


def check(result, dt):
    assert (result["dt"], result["samples"], result["missing"]) == (pytest.approx(dt, rel=1e-15), N, 0)
    assert result["A_naive"] == pytest.approx(
        np.sqrt(np.mean(np.diff(X) ** 2) / dt), rel=N * 2.3e-16
    )  # another order of summing


def campbell(program):
    return [f'"TOA5","site","CR1000","{program}"', '"TIMESTAMP","RECORD","x"', '"TS","RN","mm"', '"","","Smp"']


def labview(x_columns, separator="\t"):
    lines = ["LabVIEW Measurement|", f"X_Columns|{x_columns}", "***End_of_Header***|", "|", "Channels|1|"]
    lines += ["Y_Unit_Label|Volts|", "Delta_X|0.002000|", "***End_of_Header***||", "X_Value|x|Comment"]
    return [line.replace("|", separator) for line in lines]


RUN = "Per MPI rank memory allocation (min/avg/max) = 3.1 | 3.1 | 3.1 Mbytes"
END = ["Loop time of 2.1 on 1 procs for 7000 steps with 500 atoms", "", "Pair | 1.5 | 1.5", "1 2 3"]
LOG = [
    *["LAMMPS (2 Aug 2023)", "units metal", "minimize 0 0 2 2", RUN, "Step PotEng", "0 -1.5", "2 -1.7", *END],
    *[RUN, "Step Time x", *each("{n}0 {t} {x}", 0, 300), "WARNING: Bond/angle extent > half of box (src/domain.cpp:9)"],
    *["SHAKE stats (type/ave/delta/count) on step 3000", "  1 0.97 1e-08 400", *each("{n}0 {t} {x}", 300, 701), *END],
    *[RUN, "   x  Temp  Time Step", *each("{x} 0.7 {t} {n}0", 700), *END],
]
FILES = {
    "market": (["Price,x,x,Open", "Ticker,AB,CD,AB", "Date,,,", *each("{d},1.5,{x},2.5")], ["--column", "x CD"], 600),
    "campbell": (
        [*campbell("a"), *each('"{d}",{n},{x}', 0, 900), *campbell("b"), *each('"{d}",{n},{x}', 880)],
        [],
        600,
    ),
    "labview": ([*labview("No"), each("\t{x}\tfirst try")[0], *each("\t{x}", 1)], [], 0.002),
    "labview_segments": (
        [*labview("No", ","), *each(",{x}", 0, 1200), *labview("No", ",")[3:], *each(",{x}", 1200)],
        [],
        0.002,
    ),
    "labview_times": ([*labview("One"), *each("{t}\t{c}")], [], 0.002),
    "rigol": (["X,x,Start,Increment,", "Sequence,Volt,-7.5e-04,1.0e-06,", *each("{n},{x},")], [], 1e-6),
    "rigol_comma_lost": (["X,x,Start,Increment,", "Sequence,Volt,-7.5e-04,1.0e-06", *each("{n},{x},")], [], 1e-6),
    "rigol_comma_gained": (["X,x,Start,Increment", "Sequence,Volt,-7.5e-04,1.0e-06,", *each("{n},{x}")], [], 1e-6),
    "time_then_date": (["time,date,x", *each("{d:%H:%M:%S},{d:%Y-%m-%d},{x}")], [], 600),
    "time_then_date_in_one": (["time,x", *each("{d:%H:%M:%S %d.%m.%Y},{x}")], [], 600),
    "pm_then_date": (["time,x", *each("{d:%I:%M %p %m/%d/%Y},{x}")], [], 600),
    "time_apart_from_date": (["time,x,date", *each("{d:%H:%M},{x},{d:%d.%m.%Y}")], [], 600),
    "basic_iso": (["time,x", *each("{d:%Y%m%dT%H%M%SZ},{x}")], [], 600),
    "spaced_date": (["Zeit;x", *each("{d:%d. %m. %Y %H:%M};{c}")], [], 600),
    "german_march": (["Zeit;x", *each("{d:%d}. Mrz {d:%Y %H:%M};{c}")], [], 600),
    "rigol_settings": (["Index,x,t0 = -6e-3,tInc = 2e-06", *each("{n},{x}")], [], 2e-6),
    "keysight": (["x-axis,1", "second,Volt", *each("{t},{x}")], [], 0.002),
    "interval": (["Model,MSO44", "Sample Interval,4e-09", "Record Length,1500", "", "x", *each("{x}")], [], 4e-9),
    "rate": (["# Sampling rate: 2.5 kHz", "# x", *each("{x}")], [], 4e-4),
    "interval_with_unit": (["Frame interval (ms);12,5", "n;x", *each("{n};{c}")], [], 0.0125),
    "log": (LOG, ["--column", "x"], 0.002),
    "log_by_steps": (LOG, ["--column", "x", "--dt", 3], 3),
    "warnings": (
        [
            "time x",
            *each("{t} {x}", 0, 1100),
            "Warning: lost 3 atoms",
            "Step 50, LINCS WARNING",
            *each("{t} {x}", 1100),
        ],
        [],
        0.002,
    ),
    "colvars": (
        ["#  step  r  pos", *each(" {n}00  1.5  ( 0.25 , {x} , -1e-3 )")],
        ["--column", "pos[2]", "--dt", 1],
        1,
    ),
    "tuples": (["time,pos", *each('{t},"({x}, 0.5)"')], ["--columns", "pos"], 0.002),
    "openfoam": (["# Time U", *each("{t}\t(0 0 {x})")], ["--column", "U[3]"], 0.002),
    "numbered": (["0,1", *each("{x},{x}")], ["--column", 2, "--dt", 1], 1),
    "numbered_with_times": (["0,1", *each("{t},{x}")], ["--column", "name=1", "--time-column", "name=0"], 0.002),
    "numbered_alone": (["0", *(f"{x + 300:.3f}" for x in X)], ["--dt", 1], 1),
    "starts_at_0_1": (["0,1", *(f"{n / 4},{X[n] - X[0] + 1:.3f}" for n in range(1, N))], [], 0.25),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_gives_its_values(kind):
    lines, flags, dt = FILES[kind]
    check(as_json("estimate", write("data", lines, end="\r\n"), *flags), dt)


@pytest.mark.parametrize(
    "header",
    [
        ["# dt = 0.001", "# written every 100 steps"],
        ["rate,400"],
        ["Sample rate: 44,100"],
        ["fs: 10", "Sample interval: 3"],
    ],
    ids=["stride", "any_rate", "grouped", "at_odds"],
)
def test_an_unclear_spacing_is_not_guessed(header):
    check_refusal(monorun("estimate", write("data", [*header, "x", *each("{x}")]), code=2), "--dt")


def test_a_spacing_that_changes_is_refused():
    second = [line.replace("0.002", "0.004") for line in labview("No")[3:]]
    lines = [*labview("No"), *each("\t{x}", 0, 1200), *second, *each("\t{x}", 1200)]
    check_refusal(monorun("estimate", write("data", lines), code=2), "line 1213", "spacing changes")


@pytest.mark.parametrize("header", [[], ["n,x"]], ids=["bare", "named"])
@pytest.mark.parametrize(
    "first", ["0,err", "0,O.346", "o,0.346", "0,0.3,46", "0.346", "0,0.346 V", "0,#VALUE!", "0,3l"]
)
def test_a_damaged_first_row_is_never_dropped_in_silence(first, header):
    write("data", [*header, first, *each("{n},{x}", 1)])
    result = monorun("estimate", "data", "--column", 2, "--dt", 1, code=None)
    assert f"line {len(header) + 1}" in result.stderr.lower()


@pytest.mark.parametrize("lines", [["O.346"], ["x", "err"], ["x", "O.346"]])
def test_nor_is_a_damaged_first_value(lines):
    result = monorun("estimate", write("data", [*lines, *each("{x}", 1)]), "--dt", 1, code=None)
    assert "line " in result.stderr.lower()


def test_a_number_that_is_a_name_too_is_not_guessed():
    write("data", ["0,1,2", *each("{x},1.5,2.5")])
    check_refusal(monorun("estimate", "data", "--column", 1, "--dt", 1, code=2), "name=1", "number=1")
    for column in ("number=1", "name=0", "0"):
        check(as_json("estimate", "data", "--column", column, "--dt", 1), 1)


CURVE = [f"{n} {6 * n + abs(x):.3f}" for n, x in enumerate(X)]


@pytest.mark.parametrize(
    "header",
    [
        ["t msd_x"],
        ["# Time c_msd[4]"],
        ["lagt <x^2>"],
        ['@ title "Mean Square Displacement"', '@ xaxis label "t"'],
        ["# MSD of water", "t y"],
    ],
)
def test_a_mean_squared_displacement_is_no_path(header):
    flags = ["--column", 2, "--dt", 1]
    check_refusal(monorun("estimate", write("data", [*header, *CURVE]), *flags, code=2), "positions", "--as-path")
    assert as_json("estimate", "data", *flags, "--as-path")["samples"] == N


@pytest.mark.parametrize("header", [["t rmsd"], ["# for the MSD", "t x"], ["t,root mean square displacement"]])
def test_other_names_are_not_taken_for_one(header):
    check(as_json("estimate", write("data", [*header, *each("{t}" + header[-1][1] + "{x}")])), 0.002)


@pytest.mark.parametrize(
    ("header", "flags", "A", "D"),
    [
        (["Time (s),x [nm]"], [], "nm/√s", "nm²/s"),
        (["t,x", "ms,µm"], [], "µm/√ms", "µm²/ms"),
        (["time_ps,x_nm"], [], "nm/√ps", "nm²/ps"),
        (["t,v (m/s)"], ["--dt", "2 ms"], "(m/s)/√ms", "(m/s)²/ms"),
        (["t (s),x (nm)"], ["--dt", 2], "nm/√(unit of dt)", "nm²/(unit of dt)"),
        (["t,x (raw)"], [], "", ""),
    ],
)
def test_the_answer_carries_the_units(header, flags, A, D):
    result = as_json("estimate", write("data", [*header, *each("{t},{x}")]), *flags)
    assert (result["A_unit"], result["D_unit"]) == (A, D)
    assert f"{A}, 95% interval" in monorun("estimate", "data", *flags).stdout


@pytest.mark.parametrize(
    ("start", "parts"),
    [
        (b"PK\x03\x04", ["Excel", "read_excel"]),
        (b"\xd0\xcf\x11\xe0", ["Excel", "read_excel"]),
        (b"MATLAB 5.0 MAT-file", ["MATLAB", "loadmat"]),
        (b"PAR1\x15\x04", ["Parquet", "read_parquet"]),
        (b"CDF\x01", ["netCDF", "nccopy"]),
    ],
)
def test_another_format_is_named_with_its_conversion(start, parts):
    Path("it's $(here)").write_bytes(start + bytes(200))
    check_refusal(monorun("estimate", "it's $(here)", code=2), *parts, "'it'\\''s $(here)'")
