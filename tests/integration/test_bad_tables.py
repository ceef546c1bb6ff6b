"""A file that can't be read for sure gets exit code 2 and its cause, and nothing is lost."""

import gzip
import io
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import as_json, check_refusal, contents, monorun, run, walk, write

ROWS = [f"{n / 10:.1f},{x:.5f}" for n, x in enumerate(walk(2000))]


def text(rows, header="t,x"):
    return "\n".join([header, *rows, ""]).encode()


def with_row(index, row):
    return text([*ROWS[:index], row, *ROWS[index + 1 :]])


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def hdf5():
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file["x"] = walk(2000)
    return buffer.getvalue()


BAD = {
    "empty": (b"", ["is empty"]),
    "header_only": (b"t,x\n", ["no table of numbers"]),
    "two_rows": (text(ROWS[:2]), ["fewer than 3"]),
    "binary": (np.random.default_rng(1).bytes(5000), ["binary"]),
    "xlsx": (b"PK\x03\x04" + bytes(100), ["xlsx"]),
    "cut_row": (text(ROWS) + b"200.0", ["line 2002", "truncated"]),
    "cut_number": (text(ROWS)[:-4], ["line 2001", "truncated"]),
    "cut_gzip": (gzip.compress(text(ROWS))[:-200], ["truncated gzip"]),
    "cut_npy": (npy(np.c_[np.arange(2000) / 10, walk(2000)])[:-8], ["truncated"]),
    "cut_hdf5": (hdf5()[:-800], ["truncated or damaged"]),
    "complex": (npy(np.zeros(100, complex)), ["c16"]),
    "cube": (npy(np.zeros((4, 5, 6))), ["shape (4, 5, 6)"]),
    "typo_first": (with_row(0, "0.0,0.3o558"), ["line 2", "0.3o558"]),
    "typo_late": (with_row(1500, "150.0,1.2.3"), ["line 1502", "1.2.3"]),
    "word": (with_row(1500, "150.0,overload"), ["line 1502", "overload"]),
    "bracketed_negative": (with_row(1500, "150.0,(1.5)"), ["line 1502", "brackets", "as -1.5"]),
    "trailing_minus": (with_row(20, "2.0,1.5-"), ["line 22", "trailing minus", "as -1.5"]),
    "all_in_brackets": (text(f"{n / 10},({n % 7}.5)" for n in range(100)), ["line 2", "as -0.5"]),
    "cut_utf16": (text(ROWS).decode().encode("utf-16")[:-1], ["truncated or damaged UTF-16"]),
    "infinite": (with_row(20, "2.0,inf"), ["line 22", "not a finite number"]),
    "extra_cell": (with_row(1500, "150.0,1,5"), ["line 1502", "3 field(s)"]),
    "second_table": (text(ROWS) + text(ROWS, "t,y"), ["line 2002"]),
    "two_candidates": (text([row + ",1.5" for row in ROWS], "t,x,y"), ["--column", "2 'x', 3 'y'"]),
    "no_spacing": (text([row.split(",")[1] for row in ROWS], "x"), ["--dt", "--time-column"]),
    "row_count_is_no_time": (text([f"{n} {x}" for n, x in enumerate(walk(500))], ""), ["spacing"]),
    "one_number_or_two": (b"12,5\n13,7\n11,25\n14,1\n", ["line 1", "--decimal comma"]),
    "decimals_or_thousands": (b"t\tx\n1\t1,234\n2\t1,567\n3\t2,001\n", ["decimals or thousands"]),
    "day_or_month": (b"date,x\n01/02/2024,1.5\n02/02/2024,2\n03/02/2024,1\n", ["line 3", "day/month"]),
    "shuffled": (text(ROWS[1000:] + ROWS[:1000]), ["turns back at data row 1001"]),
    "long_line": (b"1," * 600000, ["line 1", "limit"]),
    "too_many_rows": (npy(np.zeros(10)).replace(b"(10,), }" + b" " * 9, b"(10000000000,), }"), ["limit"]),
}


@pytest.mark.parametrize("case", BAD)
def test_a_bad_file_is_refused(case):
    content, parts = BAD[case]
    Path("data").write_bytes(content)
    check_refusal(monorun("estimate", "data", "--out", "out.h5", code=2), "data", *parts)
    assert not Path("out.h5").exists()


def test_a_damaged_first_row_is_not_taken_for_the_header():
    Path("data").write_bytes(with_row(0, "0.0,about 0.3"))
    result = as_json("estimate", "data", "--column", "x")
    assert (result["samples"], result["notes"][0][:22]) == (1999, "Line 2 was passed over")


def test_a_short_header_never_names_the_wrong_column():
    write("data", ["a,b", *(row + ",7.5" for row in ROWS)])
    check_refusal(monorun("estimate", "data", "--column", "b", "--dt", 1, code=2), "2 names for 3 columns")
    assert as_json("estimate", "data", "--column", 2, "--dt", 1)["samples"] == 2000


@pytest.mark.parametrize(
    ("flags", "parts"),
    [
        (["--column", "z"], ["no column 'z'", "1 't', 2 'x'"]),
        (["--column", "0"], ["counted from 1"]),
        (["--dt", "0"], ["--dt", "out of range"]),
        (["--dt", "0,1"], ["--dt", "decimal point"]),
        (["--column", "x", "--columns", "t,x"], ["Keep one"]),
        (["--box", "1,2"], ["--box", "2 lengths"]),
        (["--types", "1"], ["--types", "table"]),
        (["--k-max", "1000"], ["--k-max", "999 or less"]),
        (["--period", "-1"], ["--period"]),
        (["--log"], ["data row", "positive"]),
        (["--dataset", "x"], ["HDF5"]),
    ],
)
def test_a_bad_flag_is_refused(flags, parts):
    Path("data").write_bytes(text(ROWS))
    check_refusal(monorun("estimate", "data", *flags, code=2), *parts)


def test_an_output_replaces_only_its_own_kind():
    Path("data").write_bytes(text(ROWS))
    run("out")
    before = contents("out")
    check_refusal(monorun("estimate", "data", "--out", "out/study.h5", code=2), "--overwrite")
    check_refusal(monorun("estimate", "data", "--out", "./data", "--overwrite", code=2), "input file")
    assert contents("out") == before
    for _ in range(2):
        monorun("estimate", "data", "--out", "result.h5")
