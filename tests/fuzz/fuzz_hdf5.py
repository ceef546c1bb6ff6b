"""Usage: fuzz_hdf5.py FUZZER DIR SECONDS

Feeds the fuzzer sound HDF5 files whose contents are not what their names promise. Damaged bytes would only test the
HDF5 library. A failing input stays in DIR.
"""

import io
import itertools
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np

N, P = 12, 3
RECORD = np.dtype([("index", "i8"), ("values_block_0", "f8", (2,)), ("particle", "u2"), ("note", "S2")])
# Each dataset's path, and the shape and type that its reader expects.
LAYOUTS = [
    {"x": ((N,), "f4"), "time": ((N,), "i8"), "frame": ((N,), "i2"), "dt": ((), "f8")},
    {"cube": ((N, P, 3), "f8")},
    {"table": ((N,), RECORD)},
    {"df/table": ((N,), RECORD)},
    {"df/index": ((N,), "i8"), "df/values": ((N,), "f8")},
    {
        "df/axis0": ((2,), "S1"),
        "df/axis1": ((N,), "i8"),
        "df/block0_items": ((2,), "S1"),
        "df/block0_values": ((N, 2), "f8"),
    },
    {
        f"particles/all/{path}": (shape, "f8")
        for path, shape in {
            "position/value": (N, P, 3),
            "position/step": (N,),
            "position/time": (N,),
            "box/edges/value": (N, 3),
            "image/value": (N, P, 3),
            "id": (P,),
            "species": (P,),
        }.items()
    },
]
KEYS = """_FillValue missing_value valid_range valid_min scale_factor add_offset _Unsigned units unit sample_rate dt
kind name boundary value_type values_block_0_kind index_kind non_index_axes
info CLASS DIMENSION_LIST"""
VALUES = [
    0,
    -1,
    2.5,
    np.nan,
    1e308,
    [1, 2],
    [],
    "true",
    "days since 0",
    "datetime64[",
    "datetime64[s]",
    np.bytes_("(lp0\nVx\naVt\n"),
]


def values_of(rng, shape, kind):
    if rng.random() < 0.07:
        shape = tuple(rng.choice([0, 1, 2, 3, N], rng.integers(0, 4)))
    if rng.random() < 0.07:
        kind = [RECORD, "S3", "u8", "i1", "f2", "c16", "?"][rng.integers(7)]
    count = int(np.prod(shape))
    numbers = np.arange(count) + rng.choice([0, 0, 0, 1]) * rng.normal(size=count)
    numbers[rng.random(count) < 0.01] = rng.choice([np.nan, np.inf, -1e300, 1e19])
    with np.errstate(all="ignore"):
        return numbers.reshape(shape).astype(kind)


def random_file(rng):
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        for path, (shape, kind) in LAYOUTS[rng.integers(len(LAYOUTS))].items():
            if rng.random() < 0.03:
                file[path] = h5py.SoftLink(rng.choice(["/", "/x", "/gone"]))
            elif rng.random() < 0.95:
                file[path] = values_of(rng, shape, kind)
        if "df" in file:
            file["df"].attrs["pandas_type"] = str(rng.choice(["frame", "series", "frame_table"]))
        objects = [file]
        file.visititems(lambda _, item: objects.append(item))
        for key in rng.choice(KEYS.split(), rng.integers(6)):
            objects[rng.integers(len(objects))].attrs[key] = VALUES[rng.integers(len(VALUES))]
    return bytes([rng.choice([1, 2, 6, 10, 10, 14, 42, 170])]) + buffer.getvalue()


def main(fuzzer, directory, seconds):
    directory.mkdir(exist_ok=True)
    names = [directory / str(number) for number in range(500)]
    deadline = time.monotonic() + seconds
    for rounds in itertools.count(1):
        rng = np.random.default_rng(rounds)
        for name in names:
            name.write_bytes(random_file(rng))
        run = subprocess.run(
            [fuzzer, "-timeout=30", *names], capture_output=True, text=True, errors="replace", check=False
        )
        if run.returncode != 0:
            sys.exit(run.stderr[run.stderr.rfind("Running:") :])
        if time.monotonic() > deadline:
            return print(f"Tried {rounds * len(names)} HDF5 files.")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), float(sys.argv[3]))
