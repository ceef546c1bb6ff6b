"""Replicates until a target precision."""

import os
import re
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
import xarray

from driver import (
    TABLES,
    as_json,
    check_refusal,
    command,
    computed,
    datasets,
    monorun,
    paths_done,
    rows,
    run,
    started,
    wait_until,
)
from sweeps import (
    RANGES,
    SHORT,
    UNTIL,
    WALKS,
    attribute,
    check_same_points,
    check_same_study,
    column,
    write_design,
    write_study,
)
from webs import web

SLOW = ["--path.substeps=1000", "--run.batch=4"]


@pytest.fixture(autouse=True)
def study_file(in_scratch_directory):
    write_study(UNTIL)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    directory = tmp_path_factory.mktemp("finished")
    run(directory / "out", study=write_study(UNTIL, directory / "study.ini"))
    return directory / "out"


@pytest.fixture(scope="module")
def slow(tmp_path_factory):
    directory = tmp_path_factory.mktemp("slow")
    run(directory / "out", SLOW[0], study=write_study(UNTIL, directory / "study.ini"))
    return directory / "out"


def means_and_errors(directory, name):
    data = datasets(directory)
    values = [own[done == 1] for own, done in zip(data[name], data["done"], strict=True)]
    return np.array([[own.mean(), own.std(ddof=1) / np.sqrt(len(own))] for own in values]).T


def test_each_point_gets_what_its_noise_needs_and_the_tables_say_so(finished):
    counts = column(finished, "paths_done")
    assert counts[0] >= 4 and counts[3] > 4 * counts[0] and counts[3] < 400
    assert np.all(counts == column(finished, "paths_total")) and np.all(column(finished, "precise") == 1)
    errors = means_and_errors(finished, "A_naive")[1]
    assert np.all(errors <= 0.01)
    # 400 roundings, of values that are 50 times their spread.
    assert column(finished, "A_naive_se") == pytest.approx(errors, rel=400 * 50 * 2**-52)
    assert [int(row["replicate"]) for row in rows(finished / "estimates.csv")] == [
        replicate for count in counts for replicate in range(int(count))
    ]
    assert "limit" not in Path(finished, "summary.md").read_text()
    status = as_json("status", finished)
    assert [status[name] for name in ("state", "precise", "points")] == ["finished", 4, 4]
    assert status["done"] == status["total"] == counts.sum()
    assert "4 of 4 points are precise" in monorun("status", finished).stdout


@pytest.mark.parametrize("ranks", [2, 3])
def test_any_number_of_ranks_gives_the_same_bits_from_the_stored_configuration(finished, ranks):
    write_study(attribute(finished, "configuration"))
    run("out", "--run.batch=3", ranks=ranks)
    check_same_study("out", finished)


def test_a_replicate_is_that_of_a_plain_study_and_a_point_does_not_depend_on_the_others(finished):
    count = int(column(finished, "paths_done")[2])
    run("alone", "--grid.s=2")
    assert rows("alone/summary.csv") == rows(finished / "summary.csv")[2:3]
    run("plain", "--grid.s=2", f"--study.replicates={count}", "--output.paths=1", study=write_study(WALKS))
    check_same_points(finished, [2], "plain")


@pytest.mark.parametrize(("replicates", "least"), [(2, 4), (6, 6)])
def test_the_least_is_four_or_the_replicates_and_only_those_keep_paths(replicates, least):
    run("out", f"--study.replicates={replicates}", "--until.A_naive=100")
    assert column("out", "paths_done").tolist() == 4 * [least]
    run("out", f"--study.replicates={replicates}")
    paths = datasets("out")["x"]
    assert paths.shape == (4, replicates, 1001) and np.isfinite(paths).all()


def test_a_percentage_is_of_the_mean_and_each_of_several_targets_is_met():
    run("out", "--until.A_naive=0.4%", "--until.A_star=0.05")
    means, errors = means_and_errors("out", "A_naive")
    assert np.all(errors <= 0.004 * means) and np.all(means_and_errors("out", "A_star")[1] <= 0.05)
    assert np.all(column("out", "precise") == 1) and np.all(column("out", "A_star_se") <= 0.05)


def test_points_that_share_their_paths_get_equal_numbers():
    write_study(WALKS + "[until]\nA_star = 0.03\n")
    run("out", "--grid.s=1, 2", "--analysis.k_max=2, 60")
    run("short", "--grid.s=1, 2", "--analysis.k_max=2")
    counts = column("out", "paths_done")
    assert np.all(counts[0::2] == counts[1::2]) and counts[2] > column("short", "paths_done")[1]
    assert np.all(column("out", "precise") == 1)


def test_the_tables_name_the_limit_and_a_higher_one_goes_on(finished):
    result = run("out", "--until.max_replicates=20")
    assert (column("out", "paths_done")[3], column("out", "precise")[3], column("out", "precise")[0]) == (20, 0, 1)
    for text in (result.stdout, Path("out/summary.md").read_text(), Path("out/summary.tex").read_text()):
        assert "limit of 20 replicates" in text
    status = as_json("status", "out")
    assert (status["state"], status["precise"]) == ("finished", column("out", "precise").sum())
    assert computed(result) + computed(run("out", ranks=2)) == paths_done("out")
    assert np.all(column("out", "precise") == 1)
    check_same_points("out", [3], finished, [3], replicates=20)


def test_a_tighter_target_goes_on_and_a_looser_one_computes_nothing(finished):
    shutil.copytree(finished, "out")
    assert computed(run("out", "--until.A_naive=0.006", ranks=2)) == paths_done("out") - paths_done(finished) > 0
    assert np.all(means_and_errors("out", "A_naive")[1] <= 0.006)
    tight = rows("out/estimates.csv")
    assert all(row in tight for row in rows(finished / "estimates.csv"))
    for flags in ([], ["--until.A_naive=0.1"], ["--until.A_naive=0.1", "--until.max_replicates=5"]):
        assert computed(run("out", *flags)) == 0
        assert rows("out/estimates.csv") == tight and np.all(column("out", "precise") == 1)
        assert as_json("status", "out", "--verify")["state"] == "finished"


def test_a_tighter_target_at_the_limit_makes_points_imprecise():
    run("out", "--until.A_naive=1", "--until.max_replicates=4")
    assert as_json("status", "out")["precise"] == 4
    assert computed(run("out", "--until.A_naive=1e-6", "--until.max_replicates=4")) == 0
    assert as_json("status", "out")["precise"] == column("out", "precise").sum() == 0
    assert "A_naive = 1e-06" in attribute("out", "configuration")


def test_a_plain_study_takes_a_target_later(finished):
    run("out", study=write_study(WALKS, "plain.ini"))
    assert computed(run("out")) == paths_done(finished) - 4
    check_same_study("out", finished)
    check_refusal(run("out", study="plain.ini", code=2), "[until]")


def test_a_design_grows_under_a_target():
    write_design(RANGES, points=3, rest=f"{SHORT}[until]\nA_naive = 1.5%\n")
    first = computed(run("out"))
    assert first + computed(run("out", "--design.points=6", ranks=2)) == computed(run("fresh", "--design.points=6"))
    assert first > 3 * 4
    for table in TABLES:
        assert Path("out", table).read_bytes() == Path("fresh", table).read_bytes()


def test_a_setting_grows_into_a_list_under_a_target(finished):
    flags = ["--analysis.k_max=20, 40", "--path.samples=1000, 2000"]
    shutil.copytree(finished, "out")
    assert paths_done(finished) + computed(run("out", *flags, ranks=2)) == computed(run("fresh", *flags))
    assert as_json("status", "out", "--verify")["failed"] == 0
    for table in TABLES:
        assert Path("out", table).read_bytes() == Path("fresh", table).read_bytes()


def test_more_stored_paths_change_no_result_and_analyze_reads_them(finished):
    shutil.copytree(finished, "out")
    assert computed(run("out", "--study.replicates=3", ranks=2)) == 4 * 2
    assert rows("out/estimates.csv") == rows(finished / "estimates.csv")
    assert computed(monorun("analyze", "out", "--out", "again")) == 4 * 3
    assert rows("again/estimates.csv") == [row for row in rows("out/estimates.csv") if int(row["replicate"]) < 3]


def test_webs_take_a_target():
    web("first", "--study.replicates=4")
    name = next(name for name in rows("first/summary.csv")[0] if name.endswith("_sd")).removesuffix("_sd")
    flags = [f"--until.{name}={means_and_errors('first', name)[1].max()}", "--until.max_replicates=8"]
    web("out", *flags, ranks=2)
    assert column("out", "paths_done").max() > 4
    check_same_points("out", range(4), "first", replicates=4)


def test_a_result_that_no_path_has_runs_to_the_limit_and_one_without_spread_stops_at_32():
    run("none", "--until.trap_size=1", "--until.max_replicates=9", "--grid.s=1")
    assert np.isnan(datasets("none")["trap_size"]).all()
    assert (column("none", "paths_done"), column("none", "precise")) == (9, 0)
    run("same", study=write_study(WALKS + "[until]\nestimator_version = 1e-9\n"))
    assert column("same", "paths_done").tolist() == 4 * [32] and np.all(column("same", "precise") == 1)


def test_the_file_follows_the_work_and_not_the_limit_or_the_noisiest_point():
    quiet = ", ".join(str(number / 1000) for number in range(1, 100))
    run("out", f"--grid.s={quiet}, 10", "--until.max_replicates=1e6", "--output.paths=none")
    done = paths_done("out")
    assert column("out", "paths_done")[-1] > done / 3
    run("plain", "--grid.s=1", f"--study.replicates={done}", "--output.paths=none", study=write_study(WALKS))
    # Room is what a point is likely to need, and as much again at most. A full rectangle would be 33 times the work.
    assert Path("out/study.h5").stat().st_size < 2 * Path("plain/study.h5").stat().st_size


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_xarray_opens_it_and_averages_only_what_was_computed(finished, engine):
    with xarray.open_dataset(finished / "study.h5", engine=engine) as data:
        assert data["A_naive"].dims == ("point", "replicate")
        assert data["A_naive"].count("replicate").values.tolist() == column(finished, "paths_done").tolist()
        # A sum of 400 values at most.
        assert data["A_naive"].mean("replicate").values == pytest.approx(
            column(finished, "A_naive_mean"), rel=400 * 2**-52
        )
        assert "monorun run" in str(data.attrs["history"]) and "\0" not in data.attrs["history"]


def test_a_dry_run_forecasts_and_writes_nothing(finished):
    forecast = run("out", "--dry-run", "--until.A_naive=0.001", "--until.max_replicates=1e5").stdout
    assert os.listdir() == ["study.ini"]
    # The points need 10,625 paths. A variance from 4 values is below 1/40 or above 5 times the truth once in 150.
    assert 10625 / 40 < int(re.search(r"paths +about (\d+)", forecast)[1]) < 5 * 10625
    before = Path(finished, "study.h5").read_bytes()
    assert re.search(r"of which 0 are to compute", run(finished, "--dry-run").stdout)
    assert Path(finished, "study.h5").read_bytes() == before


def cpu_seconds(process):
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def test_ctrl_c_ends_a_dry_run():
    endless = ["--path.substeps=1e5", "--path.samples=1e6"]
    with started(command("run", "study.ini", "--dry-run", *endless)) as process:
        wait_until(lambda: cpu_seconds(process) > 0.2 or process.poll() is not None)
        process.send_signal(signal.SIGINT)
        assert process.wait(30) in (-signal.SIGINT, 128 + signal.SIGINT)
        assert process.stdout.read() == ""


def check_partial(directory):
    status = as_json("status", directory)
    assert status["state"] == "stopped" and status["precise"] < 4
    assert column(directory, "precise").sum() == status["precise"]
    assert len(rows(Path(directory, "estimates.csv"))) == status["done"] < status["total"]
    assert "limit of" not in Path(directory, "summary.md").read_text()


def test_signals_stop_it_with_partial_tables_and_it_goes_on_to_the_same_bits(slow):
    for number, seen in ((signal.SIGINT, 0), (signal.SIGTERM, 20), (signal.SIGUSR1, 50)):
        least = max(seen, paths_done("out"))
        with started(command("run", "study.ini", "--out", "out", *SLOW)) as process:
            wait_until(lambda least=least: paths_done("out") > least)
            process.send_signal(number)
            assert process.wait() == 75
        check_partial("out")
    kept = paths_done("out")
    assert computed(run("out", *SLOW, ranks=2)) == paths_done(slow) - kept
    check_same_study("out", slow)


def test_a_time_limit_stops_a_target_that_is_out_of_reach():
    result = run("out", "--until.A_naive=1e-9", "--until.max_replicates=1e6", *SLOW, "--time-limit=2s", code=75)
    assert "Stopped early" in result.stderr
    check_partial("out")


def test_a_closed_pipe_does_not_end_a_run(finished):
    reader, writer = os.pipe()
    os.close(reader)
    words = command("run", "study.ini", "--out", "out")
    assert subprocess.run(words, stdin=subprocess.DEVNULL, stdout=writer, stderr=writer, timeout=100).returncode == 0
    os.close(writer)
    check_same_study("out", finished)


@pytest.mark.parametrize(
    ("wrong", "right", "message"),
    [
        ("A_naiv = 1", "A_naive = 1", "Did you mean A_naive"),
        ("L = 1", "A_se = 1", "no single number"),
        ("verdict = 1", "A_se = 1", "no single number"),
        ("A_naive = 0", "A_naive = 1", "out of range"),
        ("A_naive = -5%", "A_naive = 5 %", "out of range"),
        ("A_naive = 2,5%", "A_naive = 2.5%", "2,5"),
        ("max_replicates = 8", "max_replicates = 8\nA_naive = 1", "there is no target"),
        ("max_replicates = 4\nA_naive = 1", "max_replicates = 5\nA_naive = 1", "below study.replicates = 5"),
    ],
)
def test_a_bad_target_is_refused_with_its_line_and_a_mend_that_works(wrong, right, message):
    write_study(f"[until]\n{wrong}\n{WALKS}")
    check_refusal(run("out", "--study.replicates=5", code=2), "study.ini, line 2", message)
    assert not Path("out").exists()
    write_study(f"[until]\n{right}\n{WALKS}")
    assert computed(run("out", "--study.replicates=5")) >= 20
