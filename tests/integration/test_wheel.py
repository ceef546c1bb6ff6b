"""`pip install`, outside the checkout and in a new venv. It needs a package index."""

import json
import shutil
import sys
import zipfile
from pathlib import Path

import numpy as np

from driver import ROOT, as_json, execute, walk

ELSEWHERE = {"PYTHONPATH": "", "MONORUN_LIBRARY": ""}
USE = """
import json, numpy, monorun
result = monorun.estimate(numpy.load("x.npy"), 0.01)
result.plot().savefig("x.png")
print(json.dumps([result.to_dict(), open("/proc/self/maps").read(), monorun.open_study.__name__]))
"""


def repository():
    """Of the files as they are now, committed or not."""
    names = execute(["git", "-C", ROOT, "ls-files", "-z", "--cached", "--others", "--exclude-standard"]).stdout
    for name in names.split("\0"):
        if (ROOT / name).is_file():
            Path("source", name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, Path("source", name))
    for words in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=test", "commit", "-m", "All"]):
        execute(["git", "-C", "source", *words])
    return Path("source").absolute()


def test_a_git_url_gives_a_wheel_that_estimates_and_draws(tmp_path):
    source = repository()
    execute([sys.executable, "-m", "venv", "venv"])
    pip = ["venv/bin/pip", "--disable-pip-version-check"]
    without = [
        f"--config-settings=cmake.define.CMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("MPI", "HDF5", "Boost")
    ]
    lacking = execute([*pip, "install", source, without[0].replace("MPI", "fmt")], code=1)
    assert "libfmt-dev" in lacking.stderr
    execute([*pip, "wheel", "--no-deps", *without, f"git+{source.as_uri()}"], timeout=1100)
    shutil.rmtree(source)
    (wheel,) = tmp_path.glob("monorun-*-py3-none-*.whl")
    assert {"monorun/py.typed", "monorun/libz.so.1"} <= set(zipfile.ZipFile(wheel).namelist())
    assert any(name.startswith("monorun/libzip.so") for name in zipfile.ZipFile(wheel).namelist())
    assert not any("libcrypto" in name for name in zipfile.ZipFile(wheel).namelist())
    execute([*pip, "install", wheel], timeout=600)

    np.save("x.npy", walk(50000))
    found, maps, _ = json.loads(execute(["venv/bin/python", "-c", USE], env=ELSEWHERE).stdout)
    assert found == as_json("estimate", "x.npy", "--dt", 0.01) | {"file": "the array"}
    assert Path("x.png").stat().st_size > 10000
    assert "site-packages/monorun/libmonorun-python" in maps
    assert not any(name in maps for name in ("libmpi", "libhdf5", "libfmt"))

    # Debian has no pyarrow, and an old pandas.
    execute([*pip, "install", "pytest", "pandas", "pyarrow", "xarray", "netCDF4"], timeout=600)
    tests = ROOT / "tests/integration/test_python_types.py"
    pytest = ["venv/bin/python", "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", tmp_path / "types"]
    assert "skipped" not in execute([*pytest, tests], env=ELSEWHERE).stdout
