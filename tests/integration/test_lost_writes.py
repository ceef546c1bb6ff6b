"""File systems that lose writes, keep their own caches, or meet a quota."""

import os
import signal
from pathlib import Path

import h5py
import pytest

from driver import (
    MONORUN,
    SLOW,
    TABLES,
    as_json,
    check_identical,
    check_refusal,
    command,
    computed,
    contents,
    execute,
    monorun,
    paths_done,
    rows,
    run,
    started,
    wait_until,
)
from namespaces import namespace
from sweeps import UNTIL, check_same_study, write_study


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    library = tmp_path_factory.mktemp("faulty") / "disk.so"
    execute(["cc", "-shared", "-fPIC", "-o", library, Path(__file__).with_name("faulty_disk.c")])
    return {"LD_PRELOAD": str(library)}


def bytes_of(directory, name):
    with h5py.File(Path(directory, "study.h5")) as file:
        first = file[name].id.get_offset()
        return first, first + file[name].nbytes


def losing(directory, name):
    return {"LOSE": "{},{}".format(*bytes_of(directory, name))}


@pytest.mark.parametrize("name", ["A_corrected", "verdict", "L", "xi2", "done", "checksum"])
def test_a_lost_write_is_redone_in_the_same_run(faulty, name):
    run("fresh")
    result = run("out", ranks=2, env=faulty | losing("fresh", name))
    assert Path("lost").exists()
    assert computed(result) > 20
    check_identical("out", "fresh")


@pytest.mark.parametrize("name", ["A_naive", "done", "checksum"])
def test_a_lost_write_decides_no_round(faulty, name):
    write_study(UNTIL)
    run("first", "--until.max_replicates=4")  # a file with room for the first round only
    total = computed(run("fresh"))
    result = run("out", ranks=2, env=faulty | losing("first", name))
    assert Path("lost").exists()
    assert computed(result) > total
    check_same_study("out", "fresh")


def stop_after_a_loss(env):
    with started(command("run", "study.ini", "--out", "out", *SLOW), env=env) as process:
        wait_until(Path("lost").exists)
        process.send_signal(signal.SIGUSR1)
        assert process.wait() == 75


def test_a_stopped_run_gathers_no_empty_row(faulty, slow_reference):
    stop_after_a_loss(faulty | losing(slow_reference, "A_naive"))
    assert all(row["A_naive"] for row in rows("out/estimates.csv"))
    run("out", *SLOW)
    check_identical("out", slow_reference)


def test_samples_that_a_stopped_run_lost_are_found_by_the_last(faulty, slow_reference):
    stop_after_a_loss(faulty | losing(slow_reference, "alpha"))
    run("out", *SLOW, ranks=2)
    check_identical("out", slow_reference)


def test_a_disk_that_keeps_losing_is_no_success(faulty):
    run("fresh")
    result = run("out", env=faulty | losing("fresh", "A_se") | {"LOSE_ALWAYS": "1"}, code=1)
    check_refusal(result, "keeps losing writes")
    assert not {*TABLES} & {*os.listdir("out")}


def test_a_lost_piece_of_a_table_is_written_again(faulty):
    run("fresh")
    assert "did not hold" in run("out", ranks=2, env=faulty | {"LOSE_TEXT": "1"}).stderr
    check_identical("out", "fresh")


def test_a_table_that_keeps_losing_pieces_is_not_written(faulty):
    result = run("out", env=faulty | {"LOSE_TEXT": "2"}, code=1)
    assert "keeps losing writes" in result.stderr
    assert not [name for name in os.listdir("out") if name.startswith(("estimates", "summary"))]
    assert computed(run("out")) == 0
    assert len(rows("out/estimates.csv")) == 20


def decay(name):
    """Zeroes a value and keeps the closing note true to the file, as a fault of the server would."""
    path, note = Path("out/study.h5"), Path("out/.study.closed")
    with path.open("r+b") as file:
        file.seek(bytes_of("out", name)[1] - 8)
        file.write(bytes(8))
    now = path.stat()
    times = " ".join("{}.{:09}".format(*divmod(time, 10**9)) for time in (now.st_mtime_ns, now.st_ctime_ns))
    note.write_text(f"{now.st_size} {times}\n{note.read_text().splitlines()[1]}\n")


def test_the_gather_does_not_trust_the_note():
    run("out")
    run("fresh")
    decay("A_star")
    assert computed(run("out")) == 1
    check_identical("out", "fresh")


def test_status_verifies_and_the_next_run_mends():
    run("out")
    run("fresh")
    assert as_json("status", "out", "--verify")["failed"] == 0
    decay("xi1")
    assert computed(run("out")) == 0
    assert "point 3, replicate 4" in monorun("status", "out", "--verify", code=1).stdout
    assert as_json("status", "out", "--verify", code=1)["failed"] == 1
    assert computed(run("out")) == 1
    check_identical("out", "fresh")


def test_a_check_that_was_cut_short_goes_on_where_it_was():
    run("out")
    decay("xi1")
    note = Path("out/.study.closed")
    note.write_text(note.read_text().replace(" 20\n", " 19\n"))
    assert as_json("status", "out")["state"] == "stopped"
    assert computed(run("out")) == 1
    assert as_json("status", "out", "--verify")["state"] == "finished"


def test_growth_stops_in_its_copy_and_leaves_the_study(faulty):
    run("out")
    before = contents("out")
    result = run("out", "--study.replicates=6", ranks=2, env=faulty | {"STOP_IN_DRAFT": "1"}, code=75)
    assert "Stopped early" in result.stderr
    assert contents("out") == before


def test_a_torn_row_of_an_early_round_is_mended_and_the_later_rounds_are_kept():
    write_study(UNTIL)
    run("out")
    run("fresh")
    with h5py.File("out/study.h5", "r+") as file:
        file["A_naive"][3, 1] = 1e3  # which would ask for all replicates that the limit allows
    assert computed(run("out", ranks=2)) == 1
    check_same_study("out", "fresh")


def test_a_quota_harms_no_finished_path(faulty):
    run("out")
    before, grown = contents("out"), "--study.replicates=6"
    check_refusal(run("out", grown, env=faulty | {"QUOTA": "fallocate"}, code=2), "quota")
    assert contents("out") == before
    check_refusal(run("out", grown, env=faulty | {"QUOTA": "pwrite"}, code=1), "quota", "are kept")
    assert (paths_done("out"), computed(run("out", grown))) == (20, 4)


def test_a_failing_read_is_not_damage(faulty):
    run("out")
    result = run("out", env=faulty | {"UNREADABLE": "1"}, code=2)
    check_refusal(result, "Input/output error")
    assert "damaged" not in result.stderr and "overwrite" not in result.stderr


def on_two_hosts(env, **options):
    with namespace("--uts"):  # skips where it can't be had
        rename = 'hostname "node$OMPI_COMM_WORLD_RANK" && exec "$@"'
        words = ["unshare", "--uts", "sh", "-c", rename, "-", MONORUN, "run", "study.ini", "--out", "out"]
        return execute(["mpirun", "-n", "2", *words], env=env, **options)


def test_on_nfs_each_shared_write_holds_a_lock(faulty):
    run("fresh")
    on_two_hosts(faulty | {"NFS": "rw,local_lock=none"})
    assert Path("locked").exists() and not Path("bare").exists()
    check_identical("out", "fresh")


@pytest.mark.parametrize(
    ("env", "cause"),
    [
        ({"NFS": "rw,nolock"}, "nolock"),
        ({"NFS": "rw,local_lock=posix"}, "local_lock=posix"),
        ({"NFS": "rw", "OMPI_MCA_fs_ufs_lock_algorithm": "1"}, "fs_ufs_lock_algorithm"),
    ],
)
def test_nfs_without_shared_locks_takes_one_host_only(faulty, env, cause):
    check_refusal(on_two_hosts(faulty | env, code=2), cause, "--nodes=1")
    assert not Path("out").exists()
    run("out", ranks=2, env=faulty | env)


def test_hints_reach_mpi_io():
    result = run(
        "out", "--run.hints=cb_nodes=1, cb_buffer_size = 123456", env={"OMPI_MCA_io_ompio_verbose_info_parsing": "1"}
    )
    assert "cb_buffer_size" in result.stdout and "123456" in result.stdout
    assert computed(run("out")) == 0
    check_refusal(run("out", "--run.hints=cb_nodes", code=2), "run.hints", "key=value")
