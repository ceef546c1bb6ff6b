"""A batch that is run again, stopped, killed, or meets a file that it can't survive."""

import os
import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest

from batches import batch, check_same_tables, write_many, write_walk
from driver import (
    MONORUN,
    as_json,
    check_identical,
    check_refusal,
    command,
    computed,
    contents,
    execute,
    kill_all,
    paths_done,
    rows,
    session_of,
    started,
    wait_until,
)

MANY = ["data", "--dt=1", "--by-state"]


def failures(out="out"):
    return {row["file"]: row["failure"] for row in rows(f"{out}/estimates.csv") if row["error"]}


def readers_of(process):
    return [pid for pid in session_of(process) if b"batch-reader" in Path(f"/proc/{pid}/cmdline").read_bytes()]


def test_ranks_stops_and_kills_leave_the_tables_as_they_are():
    write_many()
    batch(*MANY, out="whole")
    for ranks, end in [(2, signal.SIGKILL), (None, signal.SIGTERM), (3, signal.SIGKILL)]:
        before = paths_done("out")
        with started(command("batch", "estimate", *MANY, "--out=out", ranks=ranks)) as process:
            wait_until(lambda before=before: paths_done("out") > before)
            if end == signal.SIGKILL:
                kill_all(process)
                continue
            os.killpg(process.pid, end)
            assert process.wait(60) == 75
            assert rows("out/summary.csv")[0]["partial"] == "1"
            with h5py.File("out/study.h5") as file:
                sizes, done = file["file_size"][...], file["done"][:, 0] == 1
            assert sizes[done].mean() > sizes[~done].mean()  # large files go first
    status = as_json("status", "out")
    assert (status["state"], status["total"]) == ("killed", 121)
    with started(command("batch", "estimate", *MANY, "--out=out")) as process:
        wait_until(lambda: readers_of(process))
        os.kill(readers_of(process)[0], signal.SIGKILL)  # which harms no file
        assert f"Computed {121 - status['done']} file(s)" in process.communicate(timeout=200)[1]
    check_identical("out", "whole")


def test_a_rerun_reads_only_what_is_new_or_changed():
    for i in range(6):
        write_walk(f"data/{'ab'[i % 2]}/{i}.csv", i)
    Path("data/a/empty.csv").touch()
    assert computed(batch("data", "--dt=1")) == 7
    assert computed(batch("data", "--dt=1", ranks=2)) == 0
    assert computed(batch("data", "--dt=1", "--group=data/{kind}/*")) == 0
    assert [row["kind"] for row in rows("out/summary.csv")] == ["a", "b"]
    write_walk("data/a/00.csv", 7)
    write_walk("data/a/empty.csv", 8)
    text = Path("data/b/1.csv").read_text()
    Path("data/b/1.csv").write_text(text.replace("3", "4"))  # of the same size
    Path("data/b/3.csv").unlink()
    assert "7, of which 3 remain to be read" in batch("data", "--dt=1", "--dry-run").stdout
    result = batch("data", "--dt=1", ranks=2)
    assert computed(result) == 3
    assert "1 file(s) are new, and 2 have changed" in result.stderr
    assert "gone from the inputs, and so from the tables:\n  data/b/3.csv\n" in result.stderr
    batch("data", "--dt=1", out="fresh")
    check_identical("out", "fresh")


def test_results_are_not_lost_to_other_options_or_other_files():
    for name in "abc":
        write_walk(f"data/{name}.csv")
    shutil.copytree("data", "other")
    assert "--dt" in batch("data").stdout
    batch("data", "--dt=1")  # as advised, and with nothing to lose
    assert failures() == {}
    before = contents("out")
    check_refusal(
        batch("data", "--dt=2", code=2), "`estimate --dt=2` differs from its `estimate --dt=1`", "--overwrite"
    )
    check_refusal(batch("other", "--dt=1", code=2), "none of its files, such as data/a.csv")
    check_refusal(batch("data/a.csv", "--dt=1", code=2), "leave out 2 of its 3 files")
    assert contents("out") == before
    assert computed(batch("data", "--dt=2", "--overwrite")) == 3


@pytest.mark.parametrize("limit", ["option", "ulimit"])
def test_a_file_that_exhausts_the_memory_harms_no_other(limit):
    for i in range(3):
        write_walk(f"data/{i}.csv", i)
    batch("data", "--dt=1", out="without")
    np.lib.format.open_memmap("data/huge.npy", "w+", np.float32, (2 * 10**8,)).flush()  # which takes no disk
    if limit == "option":
        batch("data", "--dt=1", "--memory=200M", ranks=2)
    else:
        execute(
            [
                "sh",
                "-c",
                'ulimit -v 1000000; exec "$@"',
                "-",
                MONORUN,
                "batch",
                "estimate",
                "data",
                "--dt=1",
                "--out=out",
            ]
        )
    assert failures() == {"data/huge.npy": "memory"}
    assert rows("out/estimates.csv")[:3] == rows("without/estimates.csv")


def test_more_memory_mends_a_file_on_the_next_run():
    write_walk("data/small.csv")
    np.save("data/large.npy", np.random.default_rng(1).normal(size=4 * 10**6).cumsum().astype(np.float32))
    assert "raise --memory" in batch("data", "--dt=1", "--memory=30M").stdout
    assert computed(batch("data", "--dt=1", "--memory=1G")) == 1
    batch("data", "--dt=1", out="fresh")
    check_same_tables("out", "fresh")


def test_a_reader_that_the_system_kills_again_gives_a_message():
    write_walk("data/a.csv")
    os.mkfifo("stuck")
    with started(command("batch", "estimate", "data", "stuck", "gone.csv", "--dt=1", "--out=out")) as process:
        for _ in range(2):
            with open("stuck", "w"):  # which waits for the reader
                (reader,) = readers_of(process)
                os.kill(reader, signal.SIGKILL)
                wait_until(lambda reader=reader: reader not in session_of(process))
        assert process.wait(60) == 0
    assert failures() == {"stuck": "memory", "gone.csv": "system"}
