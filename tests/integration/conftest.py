import os
import sys
import tempfile
from pathlib import Path

import pytest

# An mpirun that ends removes the folder that all share, even while another one is making its own there.
MPI_FOLDER = tempfile.TemporaryDirectory(prefix="mpi", ignore_cleanup_errors=True)
os.chmod(MPI_FOLDER.name, 0o1777)  # for tests that run as another user
os.environ.update(
    OMPI_MCA_orte_tmpdir_base=MPI_FOLDER.name,
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_rmaps_base_oversubscribe="1",
    OMPI_MCA_mpi_yield_when_idle="1",  # a waiting rank would spin on the core that another test needs
    OMPI_MCA_plm="isolated",
    OMPI_MCA_oob_tcp_if_include="lo",
    OMPI_MCA_btl_tcp_if_include="lo",
)
if "MONORUN" in os.environ:
    os.environ["MONORUN_LIBRARY"] = str(Path(os.environ["MONORUN"]).with_name("libmonorun-python.so"))
sys.path.append(str(Path(__file__).parents[2] / "scripts"))
pytest.register_assert_rewrite("driver")


@pytest.fixture(autouse=True)
def in_scratch_directory(tmp_path, monkeypatch):
    from driver import SMALL_STUDY

    monkeypatch.chdir(tmp_path)
    (tmp_path / "study.ini").write_text(SMALL_STUDY)


@pytest.fixture(scope="session")
def slow_reference(tmp_path_factory):
    """The slow study, run on one rank without a break."""
    from driver import SLOW, SMALL_STUDY, run

    directory = tmp_path_factory.mktemp("reference")
    (directory / "study.ini").write_text(SMALL_STUDY)
    run(directory / "out", *SLOW, study=directory / "study.ini")
    return directory / "out"
