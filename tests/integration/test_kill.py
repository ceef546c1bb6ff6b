"""kill -9 at random moments. MONORUN_KILL_ROUNDS sets the rounds of each test."""

import lzma
import os
import random
import shutil
import signal
import time
from collections import Counter
from contextlib import suppress
from pathlib import Path

import pytest

from batches import write_many
from custom import write_custom
from driver import (
    TABLES,
    check_identical,
    command,
    computed,
    kill_all,
    monorun,
    paths_done,
    run,
    session_of,
    started,
    wait_until,
)
from ensembles import CURVES, WELL, write_ensemble
from monorun import open_study
from sweeps import RANGES, SHORT, UNTIL, attribute, check_same_study, write_design, write_study
from webs import LINE_STUDY, write_web

ROUNDS = int(os.environ.get("MONORUN_KILL_ROUNDS", "8"))
BASE = ["--path.samples=2000", "--path.substeps=16", "--study.replicates=100", "--output.paths=30"]
GROWTH = {"fiber": "--grid.v=0.1, 0.2, 0.4", "custom": "--grid.s=1, 2, 3", "web": "--web.spacing=0.5, 0.77, 1"}
# What to wait for before the kill, and the longest further delay in seconds.
MOMENTS = {
    "creation": (lambda out: (out / "study.h5.unfinished").exists(), 0.01),
    "computing": (lambda out: (out / "study.h5").exists(), 0.25),
    "growth": (lambda out: (out / "study.h5.unfinished").exists(), 0.05),
    "tables": (lambda out: (out / "estimates.csv.unfinished").exists(), 0.01),
}
# More replicates make for a copy of the file, between two rounds.
UNTIL_MOMENTS = MOMENTS | {
    "computing": (lambda out: paths_done(out) > 0, 0.3),
    "growth": (lambda out: (out / "study.h5").exists() and (out / "study.h5.unfinished").exists(), 0.01),
    "last rounds": (lambda out: paths_done(out) > 150, 0.1),
}


def is_alive(pid):
    with suppress(OSError):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    return False


def kill_once(out, moment, flags, chance, moments=MOMENTS, words=("run", "study.ini")):
    has_come, delay = moments[moment]
    with started(command(*words, "--out", out, *flags, ranks=2)) as process:
        wait_until(lambda: has_come(out) or process.poll() is not None)
        ranks = [pid for pid in session_of(process) if pid != process.pid]
        time.sleep(chance.uniform(0, delay))
        seen_done = paths_done(out) if moment == "computing" else 0
        if ranks and chance.random() < 0.5:
            with suppress(ProcessLookupError):
                os.kill(chance.choice(ranks), signal.SIGKILL)
        else:
            kill_all(process)
        status = process.wait(60)
        wait_until(lambda: not any(map(is_alive, ranks)))
    return seen_done, status


@pytest.mark.parametrize("model", GROWTH)
def test_every_resume_ends_as_an_unbroken_run(tmp_path, model):
    if model == "custom":
        write_custom()
    if model == "web":
        write_web("study.ini")
    base = BASE[2:] if model == "web" else BASE
    grown = [*base, GROWTH[model]]
    run("base", *base)
    run("grown", *grown)
    chance = random.Random(1)
    hits = Counter()
    for number in range(ROUNDS):
        moment, out = list(MOMENTS)[number % 4], tmp_path / f"round{number}"
        if moment == "growth":
            shutil.copytree("base", out)
        flags = grown if moment == "growth" else base
        seen_done, status = kill_once(out, moment, flags, chance)
        hits[moment] += status != 0
        kept, total = paths_done(out), 600 if flags is grown else 400
        assert kept >= (400 if moment in ("growth", "tables") else seen_done)
        assert computed(run(out, *flags, ranks=chance.choice([1, 2, 3]))) == total - kept
        check_identical(out, "grown" if flags is grown else "base")
        assert {path.name for path in out.iterdir()} == {"study.h5", ".study.closed", *TABLES}
        shutil.rmtree(out)
    print("kills that met a live run:", dict(hits))
    assert hits.total() >= ROUNDS / 2


def test_every_resume_of_a_study_with_a_target_ends_as_an_unbroken_run(tmp_path):
    write_study(UNTIL)
    flags = ["--path.substeps=200", "--analysis.k_max=10, 20", "--study.replicates=2", "--run.batch=4"]
    total = computed(run("whole", *flags))
    chance = random.Random(1)
    hits = Counter()
    for number in range(ROUNDS):
        moment, out = list(UNTIL_MOMENTS)[number % 5], tmp_path / f"round{number}"
        seen_done, status = kill_once(out, moment, flags, chance, UNTIL_MOMENTS)
        hits[moment] += status != 0
        kept = paths_done(out)
        assert kept >= (total if moment == "tables" else seen_done)
        assert computed(run(out, *flags, ranks=chance.choice([1, 2, 3]))) == total - kept
        check_same_study(out, "whole")
        assert {path.name for path in out.iterdir()} == {"study.h5", ".study.closed", *TABLES}
        assert kept == 0 or b" 2 rank(s)" in attribute(out, "history").splitlines()[0]
        shutil.rmtree(out)
    print("kills that met a live run:", dict(hits))
    assert hits.total() >= ROUNDS / 2


def sobol_design():
    return ["run", write_design(RANGES, points=64, rest=f"{SHORT}[study]\nreplicates = 6\n")]


def escapes():
    write_ensemble(WELL, CURVES, "dt = 0.5\nsamples = 400\nsubsteps = 16\nensemble = 5000")
    return ["run", "study.ini", "--study.replicates=60"]


def shared_web():
    flags = ["--study.replicates=1", "--web.titer=4dtex", "--web.nozzles=2000", "--web.length=30cm", "--web.rows=2"]
    return ["web", write_study(LINE_STUDY), *flags]


def many_files():
    write_many(count=60)
    return ["batch", "estimate", "data", "--dt=1"]


@pytest.mark.parametrize("prepare", [sobol_design, escapes, shared_web, many_files])
def test_each_kind_of_study_survives_a_kill_at_any_time(tmp_path, prepare):
    words = prepare()
    start = time.monotonic()
    monorun(*words, "--out=whole", ranks=2)
    seconds = time.monotonic() - start
    # MPI's start takes about half of so short a run, and has nothing to lose.
    moments = {"computing": (lambda out: (out / "study.lock").exists() or paths_done(out), seconds / 2)}
    chance = random.Random(1)
    hits = 0
    for number in range(max(2, ROUNDS // 4)):
        out = tmp_path / f"round{number}"
        seen_done, status = kill_once(out, "computing", [], chance, moments, words)
        hits += status != 0
        assert paths_done(out) >= seen_done
        monorun(*words, "--out", out, ranks=chance.choice([1, 2, 3]))
        check_identical(out, "whole")
        assert sorted(os.listdir(out)) == sorted(os.listdir("whole"))
        shutil.rmtree(out)
    print("kills that met a live run:", hits)
    assert hits >= ROUNDS // 16


def test_a_killed_ensemble_keeps_its_finished_parts(tmp_path):
    write_ensemble(WELL, CURVES, "dt = 0.5\nsamples = 400\nsubsteps = 64\nensemble = 1.5e6")

    def saved(out):
        return {part: part.stat().st_mtime_ns for part in out.glob(".parts/*/*") if part.stat().st_size > 0}

    run("whole")
    chance = random.Random(1)
    for number in range(max(2, ROUNDS // 4)):
        out = tmp_path / f"round{number}"
        assert kill_once(out, "parts", [], chance, {"parts": (lambda out: len(saved(out)) >= 2, 0.3)})[1] != 0
        kept = saved(out)
        # Stopped again once it has added one, the next run must have left those as they were.
        kill_once(out, "parts", [], chance, {"parts": (lambda out, kept=kept: len(saved(out)) > len(kept), 0)})
        assert paths_done(out) == 1 or kept.items() < saved(out).items()
        for part in list(saved(out))[:1]:
            part.write_bytes(part.read_bytes()[:-1] + b"?")
        run(out, ranks=chance.choice([1, 3]))
        check_identical(out, "whole")
        assert {path.name for path in out.iterdir()} == {"study.h5", ".study.closed", *TABLES}


def test_every_resume_of_a_migration_ends_as_an_unbroken_one(tmp_path):
    Path("old").mkdir()
    Path("old/study.h5").write_bytes(
        lzma.decompress(Path(__file__).with_name("stored").joinpath("study-format-1.h5.xz").read_bytes())
    )
    with open_study("old") as study:
        Path("study.ini").write_text(study.configuration)
    # The first keeps the old rows, and the second copies the file as it is and then redoes them.
    ways = {"grown": ["--study.replicates=100"], "redone": ["--redo-old"]}
    for name, flags in ways.items():
        run(shutil.copytree("old", name), *flags)
    chance = random.Random(1)
    hits = 0
    for number in range(ROUNDS):
        name, out = list(ways)[number % 2], shutil.copytree("old", tmp_path / f"round{number}")
        hits += kill_once(out, "growth", ways[name], chance)[1] != 0
        assert paths_done(out) >= 4 or name == "redone"
        run(out, *ways[name], ranks=chance.choice([1, 2, 3]))
        check_identical(out, name)
        shutil.rmtree(out)
    print("kills that met a live run:", hits)
    assert hits >= ROUNDS / 4
