"""Launchers whose tasks this MPI can't join."""

import os
import shutil

import pytest

from driver import MONORUN, check_refusal, computed, execute, run

HYDRA = pytest.mark.skipif(not shutil.which("mpiexec.hydra"), reason="needs MPICH")


@HYDRA
def test_the_launcher_of_mpich_is_refused_but_for_one_task():
    words = [MONORUN, "run", "study.ini", "--out", "out"]
    check_refusal(execute(["mpiexec.hydra", "-n", "2", *words], code=2), "2 tasks", "Open MPI", "mpirun")
    assert os.listdir() == ["study.ini"]
    assert computed(execute(["mpiexec.hydra", "-n", "1", *words])) == 20


@pytest.mark.parametrize("env", [{"PMI_RANK": "0", "PMI_SIZE": "4"}, {"PMIX_RANK": "2"}, {"OMPI_COMM_WORLD_SIZE": "3"}])
def test_a_world_smaller_than_stated_is_refused(env):
    check_refusal(run("out", env=env, code=2), "each would work alone")


def test_the_variables_of_an_outer_launcher_do_not_count():
    assert "on 2 rank(s)" in run("out", ranks=2, env={"PMI_SIZE": "8", "SLURM_STEP_NUM_TASKS": "8"}).stderr
