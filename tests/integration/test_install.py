"""What `cmake --install` and the Debian package deliver."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from driver import MONORUN, ROOT, as_json, execute, monorun, rows, walk, write

BUILD = Path(MONORUN).parent


def check_installation(prefix):
    program = prefix / "bin/monorun"
    study = [
        program,
        "run",
        prefix / "share/monorun/config/demo.ini",
        "--path.samples=20000",
        "--grid.v=0",
        "--grid.A=1",
    ]
    assert f"{prefix}/share/monorun/jobs/study.sbatch" in execute([*study, "--dry-run"]).stdout
    execute(["mpirun", "-n", "2", *study])
    execute([program, "estimate", "results/demo/study.h5", "--dataset", "alpha", "--dt", "1", "--out", "one.h5"])
    assert Path(execute([program, "report", "one.h5"]).stdout.strip()).is_file()
    module = execute(
        [sys.executable, "-Bc", "import monorun; print(monorun.__file__)"],
        env={"PYTHONPATH": f"{prefix}/lib/python3/dist-packages"},
    )
    assert module.stdout.startswith(str(prefix))


def test_an_installation_works_after_it_is_moved(tmp_path):
    execute(["cmake", "--install", BUILD, "--prefix", tmp_path / "first"])
    prefix = Path(shutil.move("first", tmp_path / "other prefix"))
    check_installation(prefix)

    execute(["cmake", "-S", Path(__file__).with_name("consumer"), "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}"])
    execute(["cmake", "--build", "build"])
    series = Path(write("series.txt", map(str, walk(30000))))
    printed = execute(["build/consumer"], input=series.read_text())
    verdict, *numbers = printed.stdout.split()
    expected = as_json("estimate", series, "--dt", 0.5)
    assert [verdict, *map(float, numbers)] == [expected[name] for name in ("verdict", "A_corrected", "A_se", "A_star")]
    (scale,) = as_json("estimate", series, "--dt", 0.5, "--scale", "coarsest")["scales"]
    assert list(map(float, printed.stderr.split())) == [scale["A"], scale["A_se"]]
    np.save("tracks", walk(30000).reshape(2, -1, 2).swapaxes(0, 1))
    pooled = as_json("estimate", "tracks.npy", "--dt", 0.5, "--per-track", "each.csv")
    expected = [pooled["A_corrected"], pooled["coordinates"][1]["A"], float(rows("each.csv")[1]["D"])]
    assert np.loadtxt("tracks.txt").tolist() == expected
    assert "at least 3" in execute(["build/consumer"], code=2).stderr
    libraries = execute(["ldd", "build/consumer"]).stdout
    assert "libmpi" not in libraries
    assert "libhdf5" not in libraries


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs dpkg-dev")
def test_the_debian_package(tmp_path):
    execute(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path])
    (package,) = tmp_path.glob("monorun_*.deb")
    depends = execute(["dpkg-deb", "--field", package, "Depends"]).stdout
    for name in (
        "libhdf5-openmpi",
        "libopenmpi",
        "libhwy",
        "libboost-program-options",
        "openmpi-bin",
        "python3-matplotlib",
    ):
        assert name in depends
    execute(["dpkg-deb", "--extract", package, "root"])
    check_installation(tmp_path / "root/usr")


@pytest.mark.parametrize("name", ["run", "status", "analyze", "estimate", "calibrate", "report"])
def test_each_command_has_help_with_an_example(name):
    assert f"monorun {name} " in monorun(name, "--help").stdout.partition("Example:")[2]
    assert name in monorun("--help").stdout


def test_the_version_names_the_parts_in_use():
    assert [line.split()[0] for line in monorun("--version").stdout.splitlines()] == [
        "monorun",
        "vector",
        "MPI:",
        "HDF5:",
    ]


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("ca", "calibrate"),
        ("run --d", "--dry-run"),
        ("run --grid.e", "--grid.epsilon"),
        ("estimate f --ties s", "skip strict"),
    ],
)
def test_bash_completion(typed, offered):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))\n'
    script += '_monorun "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"'
    assert (
        execute(["bash", "-c", script, ROOT / "scripts/completion.bash", MONORUN, *typed.split()]).stdout.strip()
        == offered
    )
