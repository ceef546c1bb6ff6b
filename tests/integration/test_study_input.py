"""Study files and flags: untidy ones read as clean ones do, and bad ones are refused before any work."""

from pathlib import Path

import pytest

from driver import MONORUN, ROOT, SMALL_STUDY, check_identical, check_refusal, contents, execute, monorun, run

BAD_FLAGS = [
    (["--grid.epsilom=0.1"], ["grid.epsilom", "Did you mean --grid.epsilon"]),
    (["--replicates=2"], ["Did you mean --study.replicates?"]),
    (["--web.throughput=2"], ["'--web.throughput'. `monorun run --help` lists"]),
    (["--threads=2"], ["mpirun -n 4 monorun run"]),
    (["--grid.A=0.5:0.1:1"], ["linspace(0.5, 1, 6)"]),
    (["--grid.v=1.5"], ["grid.v", "out of range", "from 0 to 1"]),
    (["--grid.A=-1"], ["grid.A", "out of range"]),
    (["--grid.A=nan"], ["grid.A", "not a finite number"]),
    (["--path.dt=inf"], ["path.dt", "not a finite number"]),
    (["--grid.A=2, 2.0"], ["grid.A", "repeated"]),
    (["--grid.v=0,1"], ["grid.v", "0.1 for one", "0, 1 for two"]),
    (["--study.replicates=0"], ["study.replicates", "from 1"]),
    (["--study.model=smoth"], ["study.model", "smooth, basic"]),
    (["--analysis.k_max=10000"], ["analysis.k_max", "9999 or less"]),
    (["--path.scheme=euler", "--path.substeps=1"], ["path.substeps", "epsilon^2 R", "substeps = 4 or more"]),
    (["--grid.A=linspace(1, 2, 2000)", "--grid.v=linspace(0, 1, 2000)"], ["[grid]", "limit is 1000000"]),
    (["--study.replicates=5e6"], ["study.replicates", "limit is 10000000"]),
    (["--path.samples=1e8"], ["path.samples", "Set run.memory"]),
    (["--path.burn_in=1e12"], ["path.burn_in"]),
    (["--time-limit=soon"], ["--time-limit", "1:30:00"]),
]

BAD_FILES = [
    (SMALL_STUDY.replace("samples", "sampels"), ["line 12", "sampels", "Did you mean path.samples"]),
    (SMALL_STUDY + "window = 1\n", ["line 16", "--help` lists the keys"]),
    (SMALL_STUDY + "seed = 1\n", ["line 16", "seed under [study]"]),
    (SMALL_STUDY + "K_MAX = 50\n", ["line 16", "set twice", "line 15"]),
    (SMALL_STUDY.replace("0.5, 2", "0,5; 2"), ["line 6", "semicolon"]),
    (SMALL_STUDY.replace("seed =", "seed"), ["line 2", "key = value"]),
    (SMALL_STUDY.replace("A = 0.5, 2", ""), ["grid.A is not set"]),
    ("", ["no settings"]),
    ("\0\1\2\3" * 100, ["binary"]),
]

SPELLINGS = {
    "bom": SMALL_STUDY.encode("utf-8-sig"),
    "utf16": SMALL_STUDY.encode("utf-16"),
    "crlf": SMALL_STUDY.replace("\n", "\r\n").encode(),
    "cr": SMALL_STUDY.replace("\n", "\r").rstrip().encode(),
    "tabs": SMALL_STUDY.replace(" ", "\t").replace("\n", "\t\n\t").encode(),
    "comments": SMALL_STUDY.replace("\n", " # größer = 5\n; note\n").encode("cp1252"),
    "capitals": SMALL_STUDY.upper().encode(),
    "small": SMALL_STUDY.lower().encode(),
    "pasted": SMALL_STUDY.replace(" ", "\u00a0").replace("e-4", "e−4").encode(),
}


@pytest.mark.parametrize(("flags", "parts"), BAD_FLAGS, ids=[flags[0] for flags, _ in BAD_FLAGS])
def test_a_bad_flag_is_refused(flags, parts):
    check_refusal(run("out", *flags, code=2), *parts)
    assert not Path("out").exists()


@pytest.mark.parametrize(("text", "parts"), BAD_FILES, ids=[parts[-1] for _, parts in BAD_FILES])
def test_a_bad_file_is_refused(text, parts):
    Path("study.ini").write_text(text)
    check_refusal(run("out", code=2), *parts)
    assert not Path("out").exists()


def test_many_ranks_give_one_message():
    check_refusal(run("out", study="missing.ini", ranks=4, code=2), "missing.ini")


def test_files_read_the_same_however_they_were_saved():
    run("clean")
    for name, content in SPELLINGS.items():
        Path(f"{name}.ini").write_bytes(content)
        run(name, study=f"{name}.ini")
        check_identical("clean", name)


@pytest.mark.parametrize("study", sorted(ROOT.glob("config/*.ini")), ids=lambda path: path.name)
def test_the_example_studies_run(study):
    if "[web]" in study.read_text():
        assert "core-hours" in monorun("web", study, "--dry-run").stdout
    if study.stem in ("spunbond", "surro"):
        return  # they describe no single fibers
    flags = ["--path.samples=1000", "--study.replicates=1", "--path.burn_in=0", "--analysis.k_max=20"]
    assert ("step" if "[measure]" in study.read_text() else "A_corrected") in run("out", *flags, study=study).stdout


def test_results_are_replaced_only_on_request():
    run("out")
    before = contents("out")
    check_refusal(run("out", "--study.seed=4", code=2), "study.seed", "--overwrite")
    assert contents("out") == before
    run("out", "--study.seed=4", "--overwrite")
    run("fresh", "--study.seed=4")
    check_identical("out", "fresh")


def test_an_error_on_one_rank_ends_the_job():
    # The second rank may not write past 64 KiB, so it alone fails, inside the shared file.
    limited = ["sh", "-c", 'ulimit -f 128; exec "$@"', "-"]
    words = [MONORUN, "run", "study.ini"]
    result = execute(
        ["mpirun", "--mca", "btl", "self,tcp", "-n", "1", *words, ":", "-n", "1", *limited, *words], code=1, timeout=120
    )
    check_refusal(result, "could not write")


def test_an_unknown_command_is_refused():
    check_refusal(monorun("rum", code=2), "Did you mean run")
