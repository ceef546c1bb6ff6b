"""The job scripts, under a real SLURM."""

import os
import shutil
from pathlib import Path

import pytest

from custom import write_custom
from driver import MONORUN, ROOT, SLOW, as_json, check_identical, check_refusal, paths_done, run, wait_until
from private_slurm import private_slurm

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


def test_a_custom_study_requeues_too(slurm):
    write_custom()
    flags = [*SLOW, "--model.observe=(x + v) * s"]
    job = slurm.submit("-n", 2, STUDY, "study.ini", "--out", "out", *flags, env=ON_PATH)
    wait_until(lambda: paths_done("out") > 0)
    slurm.call("scancel", "--batch", "--signal=USR1", job)
    assert slurm.finish(job) == ("COMPLETED", 1), log_of(job)
    run("local", *flags[:2], flags[-1])
    check_identical("out", "local")


def test_a_job_stops_itself_before_its_wall_time(slurm):
    job = slurm.submit(
        "-n",
        1,
        "--time=1",
        STUDY,
        "study.ini",
        "--out",
        "out",
        "--path.substeps=1000",
        "--study.replicates=1e4",
        "--output.paths=none",
        env=ON_PATH,
    )
    wait_until(lambda: slurm.field(job, "RestartCnt") == "1")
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


def test_plain_srun_runs_one_task_and_explains_more(slurm):
    slurm.call("srun", "-n", 1, MONORUN, "run", "study.ini")
    result = slurm.space.execute("srun", "-n", 3, MONORUN, "run", "study.ini", env=slurm.env, code=2)
    check_refusal(result, "--mpi=pmix")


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
