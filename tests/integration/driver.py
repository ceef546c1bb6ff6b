"""Runs the real program, and reads what it wrote."""

import csv
import json
import os
import re
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
MONORUN = os.environ.get("MONORUN", str(ROOT / "build/monorun"))
TABLES = ["estimates.csv", "summary.csv", "summary.md", "summary.tex"]

# A normal variable lies this many standard errors off once in 150,000 times.
Z_LIMIT = 4.5

# Makes the small study last a few seconds, in about 30 batches.
SLOW = ["--path.substeps=400", "--study.replicates=16", "--run.batch=2"]

SMALL_STUDY = """\
[study]
seed = 3
replicates = 5

[grid]
A = 0.5, 2
v = 0.1, 0.4
epsilon = 0.02

[path]
dt = 5e-4
samples = 20000

[analysis]
k_max = 100
"""


def command(*words, ranks=None):
    return [*(["mpirun", "-n", str(ranks)] if ranks else []), MONORUN, *map(str, words)]


def execute(words, code=0, env=None, timeout=300, **options):
    """`code` is None where an answer and a refusal are both right."""
    options.setdefault("text", True)
    if "input" not in options:
        options["stdin"] = subprocess.DEVNULL
    result = subprocess.run(words, capture_output=True, env=os.environ | (env or {}), timeout=timeout, **options)
    assert result.returncode in ((0, 2) if code is None else (code,)), result.stderr
    return result


def monorun(*words, ranks=None, **options):
    return execute(command(*words, ranks=ranks), **options)


def run(out, *words, study="study.ini", **options):
    return monorun("run", study, "--out", out, *words, **options)


def check_refusal(result, *parts):
    assert result.stdout == ""
    assert result.stderr.count("monorun: error:") == 1, result.stderr
    for part in parts:
        assert part in result.stderr


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def datasets(directory):
    with h5py.File(Path(directory) / "study.h5") as file:
        data = {name: file[name][...] for name in file}
        for name in {"verdict", "cause"} & data.keys():
            data[name] = np.array([*file[name].attrs["flag_meanings"].split(), ""], dtype="S16")[data[name]]
        return {name: values.astype("S") if values.dtype == object else values for name, values in data.items()}


def check_identical(one, other):
    """Every dataset bit for bit, and every table byte for byte."""
    first, second = datasets(one), datasets(other)
    assert first.keys() == second.keys()
    assert np.all(first["done"] == 1)
    assert [name for name in first if first[name].tobytes() != second[name].tobytes()] == []
    for table in TABLES:
        assert Path(one, table).read_bytes() == Path(other, table).read_bytes(), table


def contents(directory):
    return {path.name: path.read_bytes() for path in Path(directory).iterdir()}


def as_json(*words, **options):
    return json.loads(monorun(*words, "--json", **options).stdout)


def walk(count, seed=1):
    return np.cumsum(np.random.default_rng(seed).normal(size=count))


def write(name, lines, encoding="utf-8", end="\n"):
    Path(name).write_bytes((end.join(lines) + end).encode(encoding))
    return name


@contextmanager
def started(words, env=None, **options):
    """A process in a session of its own. Whatever is left of it is killed afterwards."""
    pipes = dict(stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) | options
    with subprocess.Popen(words, env=os.environ | (env or {}), start_new_session=True, **pipes) as process:
        try:
            yield process
        finally:
            kill_all(process)


def session_of(process):
    members = []
    for entry in filter(str.isdigit, os.listdir("/proc")):
        with suppress(ProcessLookupError):
            if os.getsid(int(entry)) == process.pid:
                members.append(int(entry))
    return members


def kill_all(process):
    for pid in session_of(process):
        with suppress(ProcessLookupError):
            os.kill(pid, signal.SIGKILL)


def wait_until(condition, seconds=120, pause=0.005):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(pause)


def paths_done(directory):
    try:
        with h5py.File(Path(directory) / "study.h5") as file:
            return int(file["done"][...].sum())
    except FileNotFoundError:
        return 0


def computed(result):
    return int(re.search(r"Computed (\d+) (?:path|ensemble|file|web)", result.stderr)[1])


def codes(result):
    return [finding["code"] for finding in result["findings"]]
