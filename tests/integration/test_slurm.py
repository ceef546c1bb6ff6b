"""The job scripts, under a real SLURM."""

import os
import shlex
import shutil
from pathlib import Path

import pytest

from batches import batch, check_same_tables, write_many, write_walk
from custom import write_custom
from driver import (
    MONORUN,
    ROOT,
    SLOW,
    as_json,
    check_identical,
    check_refusal,
    paths_done,
    run,
    started,
    wait_until,
    write,
)
from private_slurm import private_slurm
from sweeps import UNTIL, check_same_study, write_study
from webs import web, write_web

STUDY, ANALYZE = ROOT / "jobs/study.sbatch", ROOT / "jobs/analyze.sbatch"
ON_PATH = {"PATH": f"{Path(MONORUN).parent}:{os.environ['PATH']}"}


@pytest.fixture(scope="module")
def slurm():
    with private_slurm() as cluster:
        yield cluster


def log_of(job):
    return Path(f"monorun-{job}.out").read_text()


@pytest.mark.parametrize("launcher", ["", "mpirun -n 2"], ids=["srun", "mpirun"])
def test_a_signalled_job_requeues_and_ends_as_a_local_run(slurm, launcher, slow_reference):
    out = """it's "out" $HOME"""
    shutil.move("study.ini", "my study.ini")
    job = slurm.submit(
        "-n", 2, STUDY, "my study.ini", "--out", out, "--overwrite", *SLOW, env=ON_PATH | {"MONORUN_LAUNCHER": launcher}
    )
    wait_until(lambda: paths_done(out) > 0)
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    assert slurm.finish(job) == ("COMPLETED", 1), log_of(job)
    assert log_of(job).count(" 0 path(s) done") == 1
    assert log_of(job).count("on 2 rank(s)") == 2
    check_identical(out, slow_reference)


def test_a_batch_requeues_from_the_line_of_its_dry_run(slurm):
    write_many("it's data")
    options = ["it's data", "--group=it's data/{kind}/*", "--dt=1", "--by-state"]
    line = shlex.split(batch(*options, "--dry-run").stdout.splitlines()[-1])
    line[line.index("-n") + 1] = "2"
    # This cluster has no memory to hand out.
    job = slurm.submit(*(word for word in line[1:] if not word.startswith("--mem")), env=ON_PATH)
    wait_until(lambda: paths_done("out") > 0)
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    assert slurm.finish(job) == ("COMPLETED", 1), log_of(job)
    batch(*options, out="local")
    check_same_tables("out", "local")


def test_a_serial_command_under_srun_works_once(slurm):
    write_walk("a.csv")
    write(
        "job.sh", ["#!/bin/sh", "srun monorun estimate a.csv --dt=1", "srun sh -c 'exec monorun estimate a.csv --dt=1'"]
    )
    job = slurm.submit("-n", 2, "-o", "job.out", "job.sh", env=ON_PATH)
    assert slurm.finish(job)[0] == "COMPLETED"
    log = Path("job.out").read_text()
    assert (log.count("D = A^2/2"), log.count("`monorun batch`")) == (1 + 2, 1)


def test_a_custom_study_requeues_too(slurm):
    write_custom()
    flags = ["--path.substeps=20", *SLOW[1:], "--model.observe=(x + v) * s"]
    job = slurm.submit("-n", 2, STUDY, "study.ini", "--out", "out", *flags, env=ON_PATH)
    wait_until(lambda: paths_done("out") > 0)
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    assert slurm.finish(job) == ("COMPLETED", 1), log_of(job)
    run("local", *flags[:2], flags[-1])
    check_identical("out", "local")


def test_a_study_with_a_target_requeues_in_a_later_round_and_its_history_names_the_job(slurm):
    write_study(UNTIL)
    flags = ["--path.substeps=2000", "--run.batch=4"]
    job = slurm.submit("-n", 2, STUDY, "study.ini", "--out", "out", *flags, env=ON_PATH)
    wait_until(lambda: paths_done("out") > 16)  # the first round has 4 for each of 4 points
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    assert slurm.finish(job) == ("COMPLETED", 1), log_of(job)
    history = as_json("status", "out", "--history")["history"]
    assert [f", SLURM job {job}: monorun run " in line and " 2 rank(s)" in line for line in history] == [True, True]
    run("local", flags[0])
    check_same_study("out", "local")


def test_a_study_of_webs_requeues_too(slurm):
    flags = ["--web.length=6000", "--web.refine=2", "--study.replicates=12"]
    job = slurm.submit("-n", 2, ROOT / "jobs/web.sbatch", write_web(), "--out", "out", *flags, env=ON_PATH)
    wait_until(lambda: paths_done("out") > 0)
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    assert slurm.finish(job) == ("COMPLETED", 1), log_of(job)
    web("local", *flags, ranks=2)
    check_identical("out", "local")


def test_a_job_stops_itself_before_its_own_wall_time(slurm):
    """The last task of an array, whose sibling has longer, with variables that hide it or give an old end."""
    Path("task.sh").write_text(
        f'#!/bin/sh\n[ "$SLURM_ARRAY_TASK_ID" = 1 ] && exec sleep 300\nexec bash {shlex.quote(str(STUDY))} "$@"\n'
    )
    flags = ["--path.substeps=1000", "--study.replicates=1e4", "--output.paths=none"]
    env = ON_PATH | {"SQUEUE_STATES": "PD", "SLURM_JOB_END_TIME": "1"}
    options = ["--array=1-2", "--time=1", "--hold", "--output=monorun-%j.out", "--open-mode=append"]
    job = slurm.submit(*options, "task.sh", "study.ini", "--out", "out", *flags, env=env)
    slurm.call("scontrol", "update", f"JobId={job}_1", "TimeLimit=60")
    slurm.call("scontrol", "release", job)
    wait_until(lambda: slurm.field(f"{job}_2", "RestartCnt") == "1")
    assert slurm.field(f"{job}_1", "RestartCnt") == "0"
    slurm.call("scancel", job)
    assert "Stopped early" in log_of(job)
    assert "TIME LIMIT" not in log_of(job)
    assert as_json("status", "out")["state"] == "stopped"


def test_no_requeue_after_a_failure_no_progress_or_a_cancel(slurm):
    failed = slurm.submit("-n", 2, STUDY, "study.ini", "--grid.A=-1", env=ON_PATH)
    idle = slurm.submit("-n", 2, STUDY, "study.ini", "--path.substeps=1e6", "--time-limit=0.5s", env=ON_PATH)
    assert (slurm.finish(failed), slurm.finish(idle)) == (("FAILED", 0), ("FAILED", 0))
    assert "grid.A" in log_of(failed)
    assert "not requeued" in log_of(idle)
    cancelled = slurm.submit("-n", 2, STUDY, "study.ini", "--out", "out", *SLOW, env=ON_PATH)
    wait_until(lambda: paths_done("out") > 0)
    slurm.call("scancel", cancelled)
    assert slurm.finish(cancelled) == ("CANCELLED", 0)


@pytest.mark.parametrize("mpi", ["--mpi=none", "--mpi=pmi2"])
def test_srun_without_pmix_runs_one_task_and_explains_more(slurm, mpi):
    slurm.call("srun", mpi, "-n", 1, MONORUN, "run", "study.ini")
    result = slurm.space.execute("srun", mpi, "-n", 3, MONORUN, "run", "study.ini", env=slurm.env, code=2)
    check_refusal(result, "--mpi=pmix")


@pytest.mark.parametrize(("mpi", "tasks"), [("none", 3), ("pmix", 1), ("pmix", 3), ("pmi2", 3)])
def test_a_shell_from_srun_runs_alone_and_can_launch(slurm, mpi, tasks):
    line = f"{shlex.quote(MONORUN)} run study.ini --out"
    typed = [f"{line} a &>a.log", f"table=$({line} b 2>b.log)", f"mpirun -n 2 {line} c &>c.log"]
    typed += [f"srun --overlap --mpi=pmix {line} d &>d.log </dev/null", "exit"]
    keys, terminal = os.openpty()
    words = [*slurm.space.prefix, "srun", f"--mpi={mpi}", f"--ntasks={tasks}", "--pty", "bash", "--norc"]
    with started(words, env=slurm.env, stdin=terminal, stdout=terminal) as shell:
        os.write(keys, ("; ".join(typed) + "\n").encode())
        shell.communicate(timeout=100)
    os.close(keys)
    os.close(terminal)
    for name, ranks in dict(a=1, b=1, c=2, d=tasks).items():
        log = Path(f"{name}.log").read_text()
        assert f"on {ranks} rank(s)" in log and "Computed 20" in log, log


def test_an_array_sweeps_and_each_task_requeues_alone(slurm, slow_reference):
    hiding = {"SQUEUE_STATES": "PD", "SQUEUE_USERS": "nobody"}
    flags = ["--study.seed=%a", "--out", "seed%a", *SLOW]
    array = slurm.submit("--array=2-3", STUDY, "study.ini", *flags, env=ON_PATH | hiding)
    wait_until(lambda: paths_done("seed3") > 0)
    assert slurm.field(f"{array}_3", "JobID") == array
    slurm.call("scancel", "--batch", "--signal=USR1", f"{array}_3")
    assert [slurm.finish(f"{array}_{task}") for task in (3, 2)] == [("COMPLETED", 1), ("COMPLETED", 0)]
    check_identical("seed3", slow_reference)
    assert as_json("status", "seed2")["state"] == "finished"


def test_analyze_finds_the_program_in_a_checkout(slurm):
    shutil.copytree(ROOT / "jobs", "a checkout/jobs")
    os.mkdir("a checkout/build")
    os.symlink(MONORUN, "a checkout/build/monorun")
    run("out")
    job = slurm.submit(
        "-n",
        3,
        "a checkout/jobs/analyze.sbatch",
        "out",
        "--out",
        "again",
        "--analysis.k_max=50",
        env={"PATH": "/usr/bin:/bin", "MONORUN": ""},
    )
    assert slurm.finish(job) == ("COMPLETED", 0), log_of(job)
    run("fresh", "--analysis.k_max=50", "--output.paths=none")
    check_identical("again", "fresh")
