"""What `cmake --install` and the Debian package deliver."""

import platform
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

from driver import MONORUN, ROOT, as_json, execute, rows, walk, write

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
    for kind, command, size in (("custom", "run", "--path.samples=5000"), ("web", "web", "--web.length=10")):
        execute([program, "init", kind, f"{kind}.ini"])
        execute([program, command, f"{kind}.ini", size, "--study.replicates=2"])
    assert "most even" in Path(execute([program, "report", "results/web"]).stdout.strip()).read_text()
    np.save("x.npy", walk(5000))
    module = execute(
        [sys.executable, "-Bc", "import monorun; print(monorun.__file__, monorun.estimate('x.npy', 1).A_corrected)"],
        env={"PYTHONPATH": f"{prefix}/lib/python3/dist-packages", "MONORUN_LIBRARY": ""},
    )
    assert module.stdout.startswith(str(prefix))
    assert float(module.stdout.split()[-1]) == as_json("estimate", "x.npy", "--dt=1")["A_corrected"]


def test_an_installation_works_after_it_is_moved(tmp_path):
    execute(["cmake", "--install", BUILD, "--prefix", tmp_path / "first"])
    prefix = Path(shutil.move("first", tmp_path / "other prefix"))
    check_installation(prefix)
    check_library(prefix)


def test_the_library_builds_without_mpi_and_hdf5(tmp_path):
    without = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("MPI", "HDF5", "Boost", "ZLIB")]
    assert "-DMONORUN_PARTS=estimator" in execute(["cmake", "-S", ROOT, "-B", "all", *without], code=1).stderr
    execute(["cmake", "-S", ROOT, "-B", "alone", "-DMONORUN_PARTS=estimator", "-DMONORUN_JOIN_SOURCES=ON", *without])
    execute(["cmake", "--build", "alone"], timeout=900)
    execute(["cmake", "--install", "alone", "--prefix", tmp_path / "prefix"])
    check_library(tmp_path / "prefix")


def test_the_quick_start_shows_its_steps_and_keeps_the_rest(tmp_path):
    """With this build in place of the long one."""
    for folder in ("scripts", "config"):
        shutil.copytree(ROOT / folder, folder)
    Path("CMakeLists.txt").write_text("this is no CMake")
    assert "Parse error" in execute(["scripts/quickstart.sh"], code=1).stderr
    Path("CMakeLists.txt").write_text(
        f'cmake_minimum_required(VERSION 3.20)\nproject(link NONE)\nadd_custom_target(link ln -s "{MONORUN}" monorun)\n'
        "add_custom_target(monorun)\nadd_dependencies(monorun link)\n"
    )
    result = execute(["scripts/quickstart.sh"])
    assert (result.stderr, "A_corrected" in result.stdout) == ("", True)
    assert len(result.stdout.splitlines()) < 25
    assert "Built target" in Path("build/quickstart.log").read_text()


def test_the_release_preset_configures():
    execute(["cmake", "--preset", "release", "-S", ROOT, "-B", Path("build").absolute()])
    assert "BUILD_TESTING:BOOL=OFF" in Path("build/CMakeCache.txt").read_text()


def check_library(prefix):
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
    assert Path("state.txt").read_text() == "0 1\n"  # the A of prices grows like them
    assert "at least 3" in execute(["build/consumer"], code=2).stderr
    libraries = execute(["ldd", "build/consumer"]).stdout
    assert "libmpi" not in libraries
    assert "libhdf5" not in libraries


@pytest.mark.skipif(platform.machine() != "x86_64", reason="others ask Highway for their targets")
def test_the_program_starts_without_highways_library():
    libraries = execute(["ldd", BUILD / "monorun"]).stdout
    assert "libmpi" in libraries
    assert "libhwy" not in libraries


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs dpkg-dev")
def test_the_debian_package(tmp_path):
    execute(["cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path])
    (package,) = tmp_path.glob("monorun_*.deb")
    depends = execute(["dpkg-deb", "--field", package, "Depends"]).stdout
    for name in (
        "libopenmpi",
        "libboost-program-options",
        "openmpi-bin",
        "python3-matplotlib",
    ):
        assert name in depends
    execute(["dpkg-deb", "--extract", package, "root"])
    check_installation(tmp_path / "root/usr")
