"""Small, full, closed and old file systems, and damaged files."""

import os
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import (
    SLOW,
    check_identical,
    check_refusal,
    command,
    computed,
    contents,
    execute,
    monorun,
    paths_done,
    run,
    started,
    wait_until,
)
from namespaces import namespace


@pytest.fixture
def old_file_system(tmp_path):
    execute(["cc", "-shared", "-fPIC", "-o", "shim.so", Path(__file__).with_name("old_file_system.c")])
    return {"LD_PRELOAD": str(tmp_path / "shim.so")}


@pytest.fixture
def disk(tmp_path):
    """A disk of 40 MiB on ./disk, and its path as seen from outside its namespace."""
    with namespace("--mount") as space:
        space.prefix = ["nsenter", f"--target={space.pid}", "--mount", "--wd"]
        os.mkdir("disk")
        space.execute("mount", "-t", "tmpfs", "-o", "size=40m", "none", "disk")
        yield space, Path(f"/proc/{space.pid}/root{tmp_path}/disk")


def test_a_small_disk_is_refused_before_the_work(disk):
    space, outside = disk
    result = space.execute(*command("run", "study.ini", "--out", "disk/out", "--study.replicates=50", ranks=2), code=2)
    check_refusal(result, "disk space", "output.paths")
    assert list(outside.iterdir()) == []


@pytest.mark.parametrize("reserves", [True, False], ids=["with_fallocate", "without"])
def test_a_disk_that_fills_harms_no_finished_path(disk, old_file_system, reserves, slow_reference):
    space, outside = disk
    words = command("run", "study.ini", "--out", "disk/out", *SLOW, ranks=2)
    with started([*space.prefix, *words], env={} if reserves else old_file_system) as process:
        wait_until(lambda: paths_done(outside / "out") > 0)
        with pytest.raises(OSError, match="No space"):
            (outside / "filler").write_bytes(bytes(40 << 20))
        _, errors = process.communicate(timeout=120)
    assert process.returncode == 1
    assert errors.count("monorun: error:") == 1
    assert "No space left" in errors or "full disk" in errors
    kept = paths_done(outside / "out")
    assert (kept == 64) == reserves
    (outside / "filler").unlink()
    assert computed(space.execute(*words)) == 64 - kept
    check_identical(outside / "out", slow_reference)


def test_a_directory_that_cannot_be_written_is_refused():
    os.mkdir("closed", 0o555)
    plain_user = ["setpriv", "--bounding-set=-dac_override"] if os.geteuid() == 0 else []
    for out in ("closed", "closed/out", "study.ini"):
        check_refusal(
            execute([*plain_user, *command("run", "study.ini", "--out", out, ranks=2)], code=2), out, "another --out"
        )


def test_a_file_system_without_flock_still_keeps_runs_apart(old_file_system, slow_reference):
    with started(command("run", "study.ini", "--out", "out", *SLOW), env=old_file_system) as process:
        wait_until(lambda: paths_done("out") > 0)
        process.send_signal(signal.SIGSTOP)
        check_refusal(run("out", *SLOW, env=old_file_system, code=2), "Another run")
    run("out", *SLOW, env=old_file_system, ranks=2)
    check_identical("out", slow_reference)


def raise_version(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99


def drop_dataset(path):
    with h5py.File(path, "r+") as file:
        del file["A_se"]


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda path: os.truncate(path, 1 << 20), "damaged"),
        (lambda path: os.truncate(path, 0), "damaged"),
        (lambda path: path.write_bytes(bytes(4096) + path.read_bytes()[4096:]), "damaged"),
        (drop_dataset, "A_se"),
        (raise_version, "newer monorun"),
    ],
    ids=["truncated", "empty", "no_start", "no_dataset", "newer"],
)
def test_a_file_that_cannot_be_trusted_is_left_alone(damage, message):
    run("out")
    damage(Path("out/study.h5"))
    before = contents("out")
    check_refusal(run("out", ranks=2, code=2), message)
    check_refusal(monorun("status", "out", code=2), message)
    check_refusal(monorun("analyze", "out", "--out", "again", ranks=2, code=2), message)
    assert contents("out") == before


def test_a_rerun_that_a_full_disk_refuses_leaves_the_study_finished(disk):
    space, outside = disk
    words = command("run", "study.ini", "--out", "disk/out", "--output.paths=none")
    space.execute(*words)
    space.execute("sh", "-c", "cat /dev/zero > disk/filler", code=1)
    check_refusal(space.execute(*words, "--study.replicates=6", code=2), "No space left")
    assert not (outside / "out/study.lock").exists()
    assert space.execute(*command("status", "disk/out")).stdout.startswith("finished")


@pytest.mark.parametrize("flag", ["--out=result.h5", "--per-track=tracks.csv"])
def test_a_limit_on_file_size_is_an_error_that_leaves_nothing(flag):
    np.save("tracks.npy", np.random.default_rng(1).normal(size=(50, 200, 2)).cumsum(axis=0))
    before = set(Path().iterdir())
    result = execute(
        ["sh", "-c", 'ulimit -f 4; exec "$@"', "sh", *command("estimate", "tracks.npy", "--dt=1", flag)], code=1
    )
    assert "File too large" in result.stderr
    assert set(Path().iterdir()) == before
