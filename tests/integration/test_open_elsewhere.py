"""A study that is closed to us, or open in another program."""

import os
import signal
import sys
from contextlib import contextmanager
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray

from driver import ROOT, SLOW, check_refusal, command, computed, datasets, execute, paths_done, run, started, wait_until
from monorun import open_study

LOCKING = {"HDF5_USE_FILE_LOCKING": "TRUE"}
READERS = [
    ["run", "study.ini", "--out", "out"],
    ["run", "study.ini", "--out", "out", "--dry-run"],
    ["status", "out"],
    ["analyze", "out", "--out", "again"],
    ["estimate", "out/study.h5", "--dataset", "alpha[0,0]"],
    ["report", "out"],
]


def check_cause(words, cause, prefix=(), env=None):
    result = execute([*prefix, *command(*words)], code=2, env=env)
    check_refusal(result, cause)
    assert "damaged" not in result.stderr and "--overwrite" not in result.stderr


@contextmanager
def notebook(code):
    script = f"import h5py, time\n{code}\nprint(flush=True)\ntime.sleep(600)"
    with started([sys.executable, "-c", script], env=LOCKING) as process:
        assert process.stdout.readline(), process.stderr.read()
        yield


@pytest.mark.parametrize("closed", ["out/study.h5", "out"])
def test_permissions_are_named(closed):
    run("out")
    os.chmod(closed, 0)
    plain_user = ["setpriv", "--bounding-set=-dac_override,-dac_read_search"] if os.geteuid() == 0 else []
    for words in READERS:
        check_cause(words, "Permission denied", plain_user)
    os.chmod(closed, 0o755)


def test_a_link_to_an_absent_disk_is_not_replaced():
    run("out")
    os.remove("out/study.h5")
    os.symlink("../scratch/study.h5", "out/study.h5")
    check_cause(READERS[0], "No such file")


def test_a_readers_lock_stops_nothing_and_a_writers_is_named():
    run("out", *SLOW, "--time-limit=0.1s", code=75)
    with notebook("file = h5py.File('out/study.h5')"):
        run("out", *SLOW, "--time-limit=0.1s", env=LOCKING, code=75)
    with notebook("file = h5py.File('out/study.h5', 'r+')"):
        for words in READERS[:-1]:
            check_cause(words, "is locked by a program", env=LOCKING)


def test_a_mark_for_swmr_is_named_and_the_mend_works():
    run("plain")
    os.mkdir("out")
    execute(["h5repack", "--latest", "plain/study.h5", "out/study.h5"])
    with notebook("file = h5py.File('out/study.h5', 'r+', libver='latest')\nfile.swmr_mode = True"):
        pass
    for words in READERS[:-1]:
        check_cause(words, "h5clear -s out/study.h5")
    with open_study("out") as study:
        assert study.done.all()
    execute(["h5clear", "-s", "out/study.h5"])
    assert computed(run("out")) == 0


def test_an_open_study_follows_the_run_and_its_growth():
    with started(command("run", "study.ini", "--out", "out", *SLOW)) as process:
        wait_until(lambda: paths_done("out") > 0)
        process.send_signal(signal.SIGSTOP)
        study, fixed = open_study("out"), open_study("out", live=False)
        held = study.file["A_naive"]
        early = len(study.estimates()["A_naive"])
        assert early < 64 and np.isnan(held[3, 15])
        process.send_signal(signal.SIGCONT)
        assert process.wait(120) == 0
    with study, fixed:
        expected = datasets("out")["A_naive"]
        assert study.estimates()["A_naive"].tolist() == expected.ravel().tolist()
        assert (study.done.all(), held[3, 15], len(fixed.estimates()["A_naive"])) == (True, expected[3, 15], early)
        run("out", *SLOW, "--grid.A=0.5, 2, 3")
        assert study.parameters["A"].tolist() == [0.5, 0.5, 2, 2, 3, 3]
        assert study.path(A=3, v=0.4, step=3).alpha.tolist() == datasets("out")["alpha"][5, 0, ::3].tolist()


@pytest.mark.parametrize("opener", [h5py.File, lambda name: h5py.File(name, locking=False), xarray.open_dataset])
def test_the_module_and_others_open_a_study_in_any_order(opener):
    run("out")
    with open_study("out") as first, opener("out/study.h5") as other, open_study("out") as second:
        assert first.done.sum() == second.done.sum() == np.sum(other["done"][...]) == 20
        assert Path(first.file.filename) == Path("out/study.h5")


def test_python_ends_cleanly_with_a_study_left_open():
    run("out")
    code = "from monorun import open_study; study = open_study('out'); L = open_study('out').file['L']"
    assert execute([sys.executable, "-B", "-c", code], env={"PYTHONPATH": str(ROOT / "scripts")}).stderr == ""
