"""Help, starter files, spellings and completion."""

import re
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import MONORUN, ROOT, as_json, check_identical, check_refusal, execute, monorun, run, walk


@pytest.mark.parametrize(
    "name", ["init", "run", "web", "export", "status", "analyze", "estimate", "calibrate", "report"]
)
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
        ("run --dr", "--dry-run"),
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


def keys_in_help(command):
    return {
        key: (usual.strip(), meaning)
        for key, usual, meaning in re.findall(r"(?m)^  --(\w+\.\w+) +(.{15})(.+)", monorun(command, "--help").stdout)
    }


@pytest.mark.parametrize("command", ["run", "web"])
def test_the_defaults_in_the_help_are_the_defaults(command):
    Path("least.ini").write_text("[grid]\nA = 2\n")
    typed = {key: usual for key, (usual, _) in keys_in_help(command).items() if not usual.startswith("(")}
    del typed["grid.sigma1"], typed["grid.sigma2"]  # grid.sigma sets both
    assert len(typed) > 10
    configurations = []
    for out, flags in (("plain", []), ("typed", [f"--{key}={usual}" for key, usual in typed.items()])):
        monorun(command, "least.ini", "--out", out, *flags)
        with h5py.File(f"{out}/study.h5") as file:
            configurations.append(file.attrs["configuration"])
    assert configurations[0] == configurations[1]
    pages = (ROOT / "docs/study-file.md").read_text() + (ROOT / "docs/webs.md").read_text()
    assert [key for key in keys_in_help(command) if f"`{key}`" not in pages] == []


def test_a_flag_and_its_key_stand_for_each_other():
    run("key", "--analysis.k_max=50", "--analysis.ties", "strict")
    run("flag", "--k-max", 50, "--ties=strict")
    check_identical("key", "flag")
    monorun("analyze", "key", "--out", "again", "--k_max=20")
    with h5py.File("again/study.h5") as file:
        assert len(file["k"]) == 20
    np.save("x.npy", walk(5000))
    by_key = as_json("estimate", "x.npy", "--dt=1", "--analysis.k_max=30", "--analysis.scale", "coarsest")
    assert by_key == as_json("estimate", "x.npy", "--dt=1", "--k-max=30", "--scale=coarsest")
    assert by_key["k_max"] == 30
    check_refusal(run("twice", "--k-max=5", "--analysis.k_max=6", code=2), "twice")


@pytest.mark.parametrize(
    ("words", "command", "name"),
    [
        ([], "run", "study.ini"),
        (["custom", "a b/c.ini"], "run", "a b/c.ini"),
        (["Web"], "web", "study.ini"),
        (["mine.ini"], "run", "mine.ini"),
    ],
)
def test_init_writes_a_study_that_runs(words, command, name):
    Path("study.ini").unlink()
    assert f"monorun {command} " in monorun("init", *words).stderr
    text = Path(name).read_text()
    assert (text.count("#") > 5, "config/" in text) == (True, False)
    assert "sbatch" in monorun(command, name, "--dry-run").stdout
    check_refusal(monorun("init", *words, code=2), "--overwrite")
    monorun("init", *words, "--overwrite")


def test_init_refuses_an_unknown_kind():
    check_refusal(monorun("init", "wbe", code=2), "fiber, custom or web")


def test_slips_in_the_words_of_estimate_are_mended():
    Path("data").mkdir()
    np.savetxt("data/xy.csv", np.c_[walk(500), walk(500, 2)], delimiter=",", header="x,y", comments="")
    for name in ("md.tpr", "md.edr"):
        Path(name).write_bytes(bytes(range(32)) * 20)
    for words, advice in (
        (["data/xy.csv", "--dt", "0.2", "ms"], "Write --dt 0.2ms."),
        (["data/xy.csv", "--dt", "0,2ms"], "decimal point in place of the comma"),
        (["data/xy.csv", "--column=x,y"], "give --columns x,y."),
        (["data"], "`monorun batch estimate data --out DIR`"),
        (["md.tpr"], "--topology md.tpr"),
        (["md.edr"], "gmx energy -f md.edr"),
    ):
        check_refusal(monorun("estimate", *words, code=2), advice)
    flags = ["--dt", "0.2ms", "--columns", "x,y"]
    monorun("batch", "estimate", "data", "--out", "DIR", *flags)
    assert "give --json" in monorun("estimate", "data/xy.csv", *flags, "--out=s.json").stderr
