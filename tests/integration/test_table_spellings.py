"""A table as people really save it gives the clean file's result, for both commands."""

import gzip
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import as_json, check_refusal, monorun, walk, write

N = 3000
T = np.arange(N) * 0.25
ANGLE = walk(N) / 10
X, Y = (np.round(np.cumsum(f(ANGLE)) * 40 + 900, 4) for f in (np.cos, np.sin))


def table(separator=",", number="{:.4f}".format, columns=(T, X, Y)):
    return [separator.join(number(value) for value in row) for row in zip(*columns, strict=True)]


def comma(value):
    return f"{value:.4f}".replace(".", ",")


def german(value):
    return f"{value:,.4f}".translate(str.maketrans(",.", ".,"))


CLEAN = ["time,x,y", *table()]
TEXTS = {
    "tabs": ["time\tx\ty", *table("\t")],
    "aligned": ["   time      x     y", *table(" ", "{:12.4f}".format)],
    "mixed_blanks": ["time x\ty", *(line.replace(",", "\t\t", 1).replace(",", " ") for line in table())],
    "padded": ["time , x , y ", *table(" , ")],
    "semicolons": ["time;x;y", *table(";", comma)],
    "semicolons_points": ["sep=;", "time;x;y", *table(";")],
    "thousands": ["time;x;y", *table(";", german)],
    "quoted_thousands": ["time,x,y", *table(",", '"{:,.4f}"'.format)],
    "tabs_commas": ["time\tx\ty", *table("\t", comma)],
    "blanks_commas": ["time x y", *table(" ", comma)],
    "quoted_commas": ['"time","x","y"', *table(",", lambda value: f'"{comma(value)}"')],
    "title": ["Run 7, bead 3", "rate,400", "# größe: 5", "", *CLEAN],
    "spreadsheet": ["Run 7,,,", ",,,", *(line + "," for line in CLEAN), ",,,", ",,,"],
    "shifted": ["," + line for line in CLEAN],
    "hash_header": ["# made by hand", "# time x y", *table(" ")],
    "hash_header_csv": ["#time,x,y", *table()],
    "units_row": ["time,x,y", "s,µm,µm", *table()],
    "units_in_brackets": ["time x y", "[s] [nm] [nm]", "---- --- ---", *table(" ")],
    "names_with_units": ["Time (s),X [µm],Y / µm", *table()],
    "blank_names_with_units": ["# Time (s) X (nm) Y (nm)", *table(" ")],
    "empty_rows": [*CLEAN[:1], "", *CLEAN[1:700], "", ",,", *CLEAN[700:], "", ""],
    "comment_inside": [*CLEAN[:2000], "# restarted", *CLEAN[2000:]],
    "footer": [*CLEAN, "", "Total,12.5,7", "End of data"],
    "fortran": ["time x y", *table(" ", lambda value: f"{value:.10E}".replace("E", "D"))],
    "signs": ["time,x,y", *table(",", lambda value: f"{value:+.4f}".replace("-", "−"))],
    "text_column": ["time,x,y,remark", *(line + ',"a, b"' for line in table())],
    "tabs_remarks": ["time\tx\ty\tremark", *(line + "\trun 5" for line in table("\t"))],
    "dashes_as_units": ["time,x,y", "s,-,-", *table()],
    "full_width": [CLEAN[0], CLEAN[1].replace("0", "\uff10"), *CLEAN[2:]],
    "row_names": ['"time" "x" "y"', *(f'"{i + 1}" {line}' for i, line in enumerate(table(" ")))],
    "xvg": [
        "# gmx",
        '@ title "a b"',
        '@ xaxis label "Time (ps)"',
        '@ s0 legend "x"',
        '@ s1 legend "y"',
        *table(" "),
        "&",
    ],
    "colvar": ["#! FIELDS time x y", *table(" ")[:1500], "#! FIELDS time x y", *table(" ")[1500:]],
}
BYTES = {name: "\n".join([*lines, ""]).encode() for name, lines in TEXTS.items()} | {
    "bom": "\n".join(CLEAN).encode("utf-8-sig"),
    "utf16": "\r\n".join(TEXTS["tabs"]).encode("utf-16"),
    "utf16_unmarked": "\n".join(CLEAN).encode("utf-16-be"),
    "utf32": "\n".join(TEXTS["units_row"]).encode("utf-32"),
    "cp1252": "\r\n".join(TEXTS["names_with_units"]).encode("cp1252"),
    "cr": "\r".join(CLEAN).encode(),
    "gzip": gzip.compress("\n".join(TEXTS["xvg"]).encode()),
}


def essentials(result):
    return {name: result[name] for name in ("dt", "samples", "missing", "L", "A_hat", "A_corrected", "verdict")}


def clean_estimate():
    return essentials(as_json("estimate", write("clean.csv", CLEAN), "--column", "y"))


@pytest.mark.parametrize("spelling", BYTES)
def test_a_spelling_reads_as_the_clean_file(spelling):
    Path("data").write_bytes(BYTES[spelling])
    assert essentials(as_json("estimate", "data", "--column", "y")) == clean_estimate()
    fitted, clean = (as_json("calibrate", name, "--v", 0) for name in ("data", "clean.csv"))
    assert essentials(fitted) == essentials(clean)
    assert fitted["sigma1_std"] == clean["sigma1_std"]


@pytest.mark.parametrize(
    ("lines", "flags"),
    [
        (table(), ["--column", 3]),
        (table(" ", columns=(T, Y)), []),
        (table(columns=(Y,)), ["--dt", 0.25]),
        (table(number=comma, columns=(Y,)), ["--dt", 0.25]),
        (["y", *table(number=comma, columns=(Y,))], ["--dt", 0.25]),
        ([",0", *(f"{i},{y}" for i, y in enumerate(Y))], ["--dt", 0.25]),
        (["time,x,y", *reversed(table())], ["--column", "Y"]),
    ],
    ids=["no_header", "unnamed_time", "bare", "bare_commas", "named_commas", "pandas_index", "newest_first"],
)
def test_a_plainer_table_reads_as_the_clean_file(lines, flags):
    assert essentials(as_json("estimate", write("data", lines), *flags)) == clean_estimate()


def test_standard_input_may_be_gzipped():
    assert essentials(as_json("estimate", "-", "--column", "y", input=BYTES["gzip"], text=False)) == clean_estimate()


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress], ids=["plain", "gzip"])
def test_one_micro_sign_is_enough(encoding, pack):
    content = "\n".join(["t,x (µm)", *table(columns=(T, Y)), ""])
    result = as_json("estimate", "-", input=pack(content.encode(encoding)), text=False)
    assert result == as_json("estimate", "-", input=content.encode(), text=False)
    assert "x (µm)" in str(result)


@pytest.mark.parametrize(
    ("ids", "tracks"),
    [
        (["Zoé".encode("cp1252"), "Zoë".encode("cp1252")], 3),
        (["Zoé".encode("cp1252"), "Zoé".encode()], 2),
        (["国".encode("shift_jis"), "曾".encode("shift_jis"), b"\x8d\x91\x8d", b"\x8d\x91\x8f"], 5),
    ],
    ids=["cp1252", "joined_files", "shift_jis"],
)
def test_ids_beyond_ascii_may_come_after_megabytes(ids, tracks):
    names = [b"first"] * 100000 + [name for name in ids for _ in range(500)]
    rows = (b"%s,%d,%.4f\n" % row for row in zip(names, range(len(names)), walk(len(names)), strict=True))
    Path("data").write_bytes(b"track,frame,x\n" + b"".join(rows))
    assert as_json("estimate", "data", "--dt", 1)["tracks"] == tracks


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "<f4", "<f2", ">i2", "<i8", "<u4"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_numpy_arrays(dtype, order):
    array = np.stack([np.arange(N), np.round(walk(N) * 3) + 1000], axis=1).astype(dtype, order=order)
    expected = essentials(as_json("estimate", write("clean.txt", map(str, array[:, 1].astype(int))), "--dt", 1))
    for name, saved, column in [("tall", array, 2), ("wide", array.T, 2), ("flat", array[:, 1], 1)]:
        np.save(name, saved)
        assert essentials(as_json("estimate", f"{name}.npy", "--column", column, "--dt", 1)) == expected


def test_hdf5_datasets():
    with h5py.File("data.h5", "w") as file:
        file.create_dataset("run/table", data=np.stack([T, X, Y], axis=1), compression="gzip")
        file["run/y"], file["run/t"], file["cube"] = Y.astype(">f8"), T, np.stack([[X, X], [Y, X]])
    for flags in [
        ["/run/table", "--column", 3, "--time-column", 1],
        ["run/y", "--time-column", "run/t"],
        ["cube[1,0]", "--dt", 0.25],
    ]:
        assert essentials(as_json("estimate", "data.h5", "--dataset", *flags)) == clean_estimate()
    check_refusal(monorun("estimate", "data.h5", code=2), "--dataset", "'run/table' (3000 x 3)")
    check_refusal(monorun("estimate", "data.h5", "--dataset", "cube", code=2), "cube[0,0]")
