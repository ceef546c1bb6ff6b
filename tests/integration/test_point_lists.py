"""Points from a table, as people save one."""

import os
from pathlib import Path

import pytest

from driver import check_refusal, computed, contents, run, write
from sweeps import SHORT, attribute, check_same_points, check_same_study, points_of, write_study

LIST = f"[design]\nmethod = list\nfile = points.csv\n{SHORT}"
PLAIN = ["A,v", "2,0.25", "0.5,0.1", "1.5,0"]
SPELLINGS = {
    "tabs": (["A\tv", "2\t0.25", "0.5\t0.1", "1.5\t0"],),
    "blanks": (["  A     v", "2.0  0.25", "0.5  0.10", "1.5  0.00"],),
    "decimal commas": (["A;v", "2;0,25", "0,5;0,1", "1,5;0"], "utf-8-sig", "\r\n"),
    "quoted decimal commas": (["A,v", '2,"0,25"', '"0,5","0,1"', '"1,5",0'],),
    "UTF-16": (["A\tv", "2\t0,25", "0,5\t0,1", "1,5\t0"], "utf-16", "\r\n"),
    "named separator": (["sep=;", "A;v", "2;0.25", "0.5;0.1", "1.5;0"], "utf-8", "\r\n"),
    "empty cells around": (["A,v,,", "2,0.25,,", "0.5,0.1,,", "1.5,0,,", ",,,"], "utf-8-sig", "\r\n"),
    "carriage returns": (PLAIN, "utf-8", "\r"),
    "comments": (["# a pilot; for A, v", "", "A, v", "2, 0.25 # stiff", "# 3, 0.3", "0.5, 0.1", "", "1.5, -0"],),
    "pandas": ([",A,v", "0,2.0,0.25", "1,0.5,0.1", "2,1.5,0.0"],),
    "R": (['"","A","v"', '"1",2,0.25', '"2",0.5,0.1', '"3",1.5,0'],),
    "R's write.table": (['"A" "v"', '"1" 2 0.25', '"2" 0.5 0.1', '"3" 1.5 0'],),
    "NumPy": (["# A v", *(f"{A:.18e} {v:.18e}" for A, v in [(2, 0.25), (0.5, 0.1), (1.5, 0)])],),
    "other order": (["v,a", "0.25,2", "0.1,0.5", "0,1.5"],),
}


@pytest.fixture(autouse=True)
def study_file(in_scratch_directory):
    write_study(LIST)
    write("points.csv", PLAIN)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    directory = tmp_path_factory.mktemp("plain")
    write(directory / "points.csv", PLAIN)
    run(directory / "out", study=write_study(LIST, directory / "study.ini"))
    return directory / "out"


def test_the_rows_are_the_points_in_their_order(plain):
    assert points_of(plain, "A", "v") == [("2", "0.25"), ("0.5", "0.1"), ("1.5", "0")]


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_of_the_table_gives_the_same_study(plain, spelling):
    write("points.csv", *SPELLINGS[spelling])
    run("out")
    check_same_study("out", plain)


def test_the_table_is_beside_the_study_file_unless_the_command_line_names_it(plain):
    os.mkdir("elsewhere")
    study = write_study(LIST, "elsewhere/study.ini")
    os.rename("points.csv", "moved.csv")
    check_refusal(run("out", study=study, code=2), "line 3", "elsewhere/points.csv")
    os.rename("moved.csv", "points.csv")
    write("elsewhere/points.csv", ["A", "3"])
    run("beside", study=study)
    assert points_of("beside", "A") == [("3",)]
    run("named", "--design.file=points.csv", study=study, ranks=3)
    check_same_study("named", plain)


def test_a_column_replaces_its_line_and_listed_values_multiply_the_rows(plain):
    write_study(LIST + "[grid]\nA = 7, 8\nv = between(0, 1)\nepsilon = 0.01, 0.02\n")
    run("out")
    assert [point[0] for point in points_of("out", "epsilon")] == ["0.01", "0.02"] * 3
    check_same_points("out", [1, 3, 5], plain)


def test_columns_may_be_settings_and_the_stored_configuration_repeats_them():
    table = ["A,dt,scheme,samples,k_max", "1,0.001,euler,900,30", "1,0.002,Exponential,700,10", "2,0.001,euler,900,10"]
    write("points.csv", table)
    run("out")
    for place, line in enumerate(table[1:]):
        keys = ["grid.A", "path.dt", "path.scheme", "path.samples", "analysis.k_max"]
        flags = [f"--{key}={value}" for key, value in zip(keys, line.split(","), strict=True)]
        run(place, *flags, study=write_study(SHORT, "fixed.ini"))
        check_same_points("out", [place], str(place))
    os.remove("points.csv")
    assert "[points]" in attribute("out", "configuration")
    write_study(attribute("out", "configuration"))
    assert computed(run("out")) == 0
    run("again", ranks=2)
    check_same_study("out", "again")


def test_a_users_parameters_are_columns_and_keep_all_their_digits():
    write_study(LIST + "[study]\nmodel = custom\n[model]\ndx = -S * x * dt + s * dW\n")
    write("points.csv", ["s,S", "0.30000000000000004,1", "0.3,1"])
    run("out")
    assert points_of("out", "s", "S") == [("0.30000000000000004", "1"), ("0.3", "1")]
    run("again", study=write_study(attribute("out", "configuration")))
    check_same_study("out", "again")


def test_a_list_grows_by_rows_anywhere_and_may_not_lose_one():
    run("out")
    write("points.csv", [PLAIN[0], "3,0.3", *reversed(PLAIN[1:]), "4,0.1"])
    assert computed(run("out", ranks=2)) == 2
    run("fresh")
    check_same_study("out", "fresh")
    before = contents("out")
    write("points.csv", [*PLAIN, "4,0.1"])
    check_refusal(run("out", code=2), "A = 3", "--overwrite")
    assert contents("out") == before


def test_a_list_of_one_row_grows_in_a_setting():
    write("points.csv", ["A,dt", "1,0.001"])
    run("out")
    write("points.csv", ["A,dt", "1,0.001", "1,0.002"])
    assert computed(run("out")) == 1
    run("fresh")
    check_same_study("out", "fresh")


@pytest.mark.parametrize(
    ("lines", "parts"),
    [
        (["A,v", "1,0.1", "2,0.1", "# again", "1.0,1e-1"], ["line 5", "line 2", "List it once"]),
        (["A,v", "1,0", "1,-0"], ["line 3", "line 2", "List it once"]),
        (["A,speed", "1,0.1"], ["line 1", "'speed' is no parameter", "epsilon"]),
        (["A,seed", "1,1"], ["line 1", "'seed' is no parameter"]),
        (["A,v,A", "1,0.1,2"], ["line 1", "twice"]),
        (["A,v", "1,0.1", "2,1.5", "3,0.2"], ["line 3", "from 0 to 1"]),
        (["A,v", "1,0.1", "2,0.2", "-3,0.2"], ["line 4", "out of range"]),
        (["A,v", "1,0.1", ",0.2"], ["line 3", "empty cell"]),
        (["A,v", "1,0.1", "2,"], ["line 3", "empty cell"]),
        (["A,v", "1,0.1", "#DIV/0!,0.2"], ["line 3", "#DIV/0!"]),
        (["A,v", "1,0.1", "2,NaN"], ["line 3", "NaN"]),
        (["A,v", "1,0.1", "2,fast", "3,0.2"], ["line 3", "fast"]),
        (["A,v", "1,0.1", "2"], ["line 3", "1 value(s) for 2 name(s)"]),
        (["A,v", "1,0,1"], ["line 2", "decimal points"]),
        (["A,samples", "1,500", "1,600.5", "1,700"], ["line 3", "whole number"]),
        (["A,scheme", "1,euler", "2,exact"], ["line 3", "exponential"]),
        (["A,samples", "1,500", "2,10"], ["line 3", "k_max"]),
        (["1,0.1", "2,0.2"], ["line 1", "no names"]),
        (["A,v"], ["no points"]),
        ([], ["empty"]),
    ],
)
def test_a_bad_table_is_refused_with_its_line(lines, parts):
    write("points.csv", lines)
    check_refusal(run("out", code=2), "points.csv", *parts)
    assert not Path("out").exists()


@pytest.mark.parametrize(
    ("flag", "message"),
    [
        ("--grid.A=3", "set twice"),
        ("--grid.epsilon=between(0.01, 0.02)", "a list has no ranges"),
        ("--design.points=2", "sobol or lhs"),
    ],
)
def test_what_contradicts_the_list_is_refused(flag, message):
    check_refusal(run("out", flag, code=2), message)
