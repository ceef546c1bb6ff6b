"""The line that each run adds to the file."""

import lzma
import re
import shlex
import socket
from datetime import datetime, timezone
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import ROOT, as_json, check_identical, computed, execute, monorun, run
from sweeps import UNTIL, WALKS, attribute, write_study

LINE = re.compile(
    r"(?P<time>\S+), version (?P<version>.+), (?P<ranks>\d+) rank\(s\), host (?P<host>\S+): (?P<typed>.+)"
)
ROOM = 60000


@pytest.fixture(autouse=True)
def study_file(in_scratch_directory):
    write_study(WALKS)


def history(directory):
    return as_json("status", directory, "--history")["history"]


def commands(directory):
    return [shlex.split(LINE.fullmatch(line)["typed"])[1:] for line in history(directory)]


def test_a_line_has_the_time_the_version_the_ranks_the_host_and_the_command():
    words = ["run", "study.ini", "--out", """it's "µ" $HOME""", "--grid.s=1, 2"]
    start = datetime.now(timezone.utc).replace(microsecond=0)
    monorun(*words, ranks=2, env={"TZ": "EAST-9"})
    (line,) = history(words[3])
    found = LINE.fullmatch(line)
    assert start <= datetime.strptime(found["time"], "%Y-%m-%dT%H:%M:%S%z") <= datetime.now(timezone.utc)
    assert monorun("--version").stdout.splitlines()[0] == f"monorun {found['version']}"
    assert (found["ranks"], found["host"]) == ("2", socket.gethostname())
    assert shlex.split(found["typed"]) == ["monorun", *words]
    assert monorun("status", words[3], "--history").stdout == line + "\n"
    assert attribute(words[3], "history").decode() == line


def test_the_version_names_a_commit_of_the_checkout():
    if not (ROOT / ".git").exists():
        pytest.skip("needs a checkout")
    commit = re.search(r"\(commit ([0-9a-f]{7,})", monorun("--version").stdout)[1]
    assert execute(["git", "-C", ROOT, "cat-file", "-t", commit]).stdout == "commit\n"


def test_each_run_that_wrote_has_one_line_and_no_other_has():
    run("out")
    run("out", "--run.batch=1")
    run("out", "--study.replicates=2", "--dry-run")
    run("out", "--study.seed=2", code=2)
    run("out", "--study.replicates=2")
    with h5py.File("out/study.h5", "r+") as file:
        file["done"][0, 0] = 0
    run("out", "--study.replicates=2", "--run.batch=2")
    rounds = run("out", "--study.replicates=2", "--until.A_naive=0.01")
    assert rounds.stderr.count("The next round") > 1
    flags = [words[4:] for words in commands("out")]
    assert flags == [
        [],
        *(["--study.replicates=2", *more] for more in ([], ["--run.batch=2"], ["--until.A_naive=0.01"])),
    ]


def test_overwrite_and_analyze_start_a_history_of_their_own():
    run("out")
    run("out", "--overwrite")
    monorun("analyze", "out", "--out", "again")
    assert commands("out") == [["run", "study.ini", "--out", "out", "--overwrite"]]
    assert commands("again") == [["analyze", "out", "--out", "again"]]


def test_a_run_that_only_changes_which_points_are_precise_has_a_line():
    write_study(UNTIL)
    run("out", "--until.max_replicates=4")
    assert computed(run("out", "--until.max_replicates=4", "--until.A_naive=1e-6")) == 0
    assert as_json("status", "out")["precise"] == 0
    assert [len(words) for words in commands("out")] == [5, 6]


def test_a_line_break_or_a_very_long_command_stays_one_line():
    values = ", ".join(str(1 + number / 7) for number in range(200))
    run("a\nb", f"--grid.s={values}")
    (line,) = history("a\nb")
    assert line.endswith(" ...") and len(line) < len(values)


@pytest.mark.parametrize("name", ["study-format-2", "study-format-5", "custom-format-5"])
def test_a_file_of_an_earlier_release_gets_a_history_when_it_is_next_written(name):
    Path("old").mkdir()
    packed = Path(__file__).with_name("stored") / f"{name}.h5.xz"
    Path("old/study.h5").write_bytes(lzma.decompress(packed.read_bytes()))
    write_study(attribute("old", "configuration"))
    run("old")
    assert history("old") == []
    with h5py.File("old/study.h5", "r+") as file:
        file["done"][1, 1] = 0
    assert computed(run("old", ranks=2)) == 1
    assert commands("old") == [["run", "study.ini", "--out", "old"]]
    assert as_json("status", "old", "--verify")["failed"] == 0


def test_in_a_full_history_the_oldest_lines_after_the_first_give_way():
    run("out")
    earlier = [f"{number:03} {'x' * 95}" for number in range(ROOM // 100)]
    with h5py.File("out/study.h5", "r+") as file:
        file.attrs.modify("history", np.bytes_("\n".join(earlier)))
    for runs in (1, 2, 3):
        run("out", f"--study.replicates={1 + runs}")
        first, note, *rest = history("out")
        left_out = int(re.fullmatch(r"(\d+) run\(s\) are left out here", note)[1])
        assert [first, *rest[:-runs]] == [earlier[0], *earlier[1 + left_out :]]
        assert [line[-1] for line in rest[-runs:]] == list("234"[:runs])
        # No more gives way than the note and one line need.
        assert ROOM - 200 < len(attribute("out", "history")) <= ROOM
    run("fresh", "--study.replicates=4")
    check_identical("out", "fresh")
