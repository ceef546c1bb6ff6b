"""Tiny studies whose points come from a design, and the comparison of their rows."""

from pathlib import Path

import h5py
import numpy as np

from driver import TABLES, datasets, rows

SHORT = "[path]\nsamples = 1000\n[analysis]\nk_max = 20\n"
RANGES = "A = log_between(0.5, 5)\nv = between(0, 0.4)"

# A_naive has the spread s / sqrt(2 * 1000), so the points need 1, 5, 20 and 80 replicates if that is known.
WALKS = f"[study]\nmodel = custom\n[model]\ndx = s * dW\ntruth = s\n[grid]\ns = 0.5, 1, 2, 4\n{SHORT}"
UNTIL = WALKS + "[until]\nA_naive = 0.01\nmax_replicates = 400\n"


def write_study(text, name="study.ini"):
    Path(name).write_text(text)
    return name


def write_design(grid=RANGES, method="sobol", points=8, rest=SHORT):
    """The grid starts at line 5."""
    return write_study(f"[design]\nmethod = {method}\npoints = {points}\n[grid]\n{grid}\n{rest}")


def attribute(directory, name):
    with h5py.File(Path(directory, "study.h5")) as file:
        return file.attrs[name]


def column(directory, name):
    return np.array([float(row[name]) for row in rows(Path(directory, "summary.csv"))])


def points_of(directory, *names):
    return [tuple(row[name] for name in names) for row in rows(Path(directory, "summary.csv"))]


def results(directory):
    """What has a value for each point and replicate. The checksum also covers the padding, so it is left out."""
    return {name: values for name, values in datasets(directory).items() if values.ndim > 1 and name != "checksum"}


def check_same_points(whole, places, part, own_places=None, replicates=None):
    """The points of `part` are those at `places` of `whole`, bit for bit. What `whole` has beyond them is NaN."""
    larger, smaller = results(whole), results(part)
    assert larger.keys() == smaller.keys()
    own_places = range(len(smaller["done"])) if own_places is None else own_places
    assert len(places) > 0
    for place, own_place in zip(places, own_places, strict=True):
        assert smaller["done"][own_place, :replicates].all()
        for name in smaller:
            expected = smaller[name][own_place, :replicates]
            found = larger[name][place, : len(expected)].copy()
            own = tuple(map(slice, expected.shape))
            assert found[own].tobytes() == expected.tobytes(), (name, place)
            if found.shape != expected.shape:
                found[own] = np.nan
                assert np.isnan(found).all(), (name, place)


def bits(values):
    return values.tolist() if values.dtype == object else values.tobytes()


def check_same_study(one, other):
    """As check_identical, also with axes of texts, and with [until], whose files have room for more than is done."""
    first, second = datasets(one), datasets(other)
    assert first.keys() == second.keys()
    assert np.array_equal(first["done"].sum(axis=1), column(one, "paths_total"))
    assert [name for name in first if bits(first[name]) != bits(second[name])] == []
    for table in TABLES:
        assert Path(one, table).read_bytes() == Path(other, table).read_bytes(), table
