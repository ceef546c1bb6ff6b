"""`calibrate`, on fibers as an image analysis gives them, and on to a web."""

from pathlib import Path

import numpy as np
import pytest

from driver import ROOT, Z_LIMIT, as_json, check_refusal, datasets, monorun, rows, run, walk, write
from tracing import chain, every_pixel, simplified, whole_pixels

DT, V, PIXEL = 4e-3, 0.2, 0.01
TRUTH = {"A_corrected": 3, "sigma1_drift": 1, "sigma2_drift": 0.7}
ERRORS = {"A_corrected": "A_se", "sigma1_drift": "sigma1_se", "sigma2_drift": "sigma2_se"}
MODEL = ["--grid.A=3", f"--grid.v={V}", "--grid.sigma1=1", "--grid.sigma2=0.7"]
TRACINGS = {
    "chain": (chain, "whole pixels of 0.01"),
    "touched": (every_pixel, "whole pixels of 0.01"),
    "rounded": (lambda points: whole_pixels(points, 3), "whole pixels of 0.01"),
    "polyline": (lambda points: simplified(chain(points), 1), "simplified polyline"),
    "noisy": (lambda points: points[::2] + np.random.default_rng(1).normal(0, 0.4, points[::2].shape), "noisy"),
}


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    """Six fibers of 60 relaxation lengths, seen from the nozzle."""
    out = tmp_path_factory.mktemp("fibers")
    path = [f"--path.dt={DT}", "--path.samples=135000", "--grid.epsilon=0.06", "--study.replicates=6"]
    run(out, *MODEL, *path, study=ROOT / "config/industrial.ini")
    data = datasets(out)
    return list(np.stack([data["xi1"][0], data["xi2"][0]], axis=-1))


@pytest.fixture(scope="module")
def fibers(seen):
    return [xi - np.outer(np.arange(len(xi)), [V * DT, 0]) for xi in seen]


def calibrate(points, *flags):
    np.save("fiber.npy", points)
    return as_json("calibrate", "fiber.npy", "--v", V, *flags)


def z_scores(result):
    return np.array([(result[name] - TRUTH[name]) / result[error] for name, error in ERRORS.items()])


def estimates(result):
    return [result[name] for pair in ERRORS.items() for name in pair]


@pytest.mark.parametrize("kind", TRACINGS)
def test_traced_fibers_are_right_within_their_errors(fibers, kind):
    trace, words = TRACINGS[kind]
    results = [calibrate(PIXEL * trace(points / PIXEL)) for points in fibers]
    assert all(words in result["notes"][0] or words in result["notes"][1] for result in results)
    # The error of the length is common to all six, so their mean is no better than each.
    assert np.abs([z_scores(result) for result in results]).max() < Z_LIMIT
    assert all(result["verdict"] != "no_scale" and result["length_error"] > 0 for result in results)
    # Wide is not enough: chords of 8 pixels give 6,750 bends, and so A to 1% at best.
    assert np.median([result["A_se"] for result in results]) < 0.03 * TRUTH["A_corrected"]


def test_a_traced_fiber_gives_the_web_of_its_parameters(fibers):
    fit = calibrate(PIXEL * chain(fibers[0] / PIXEL), "--write-study", "fitted.ini")
    sample = ["--web.spacing=0.5", "--web.cell=1", "--web.length=100", "--study.replicates=16", "--output.paths=none"]

    def cv(*flags):
        monorun("web", "fitted.ini", "--out=web", "--overwrite", *sample, *flags, ranks=2)
        summary = rows("web/summary.csv")[0]
        return np.array([float(summary["cv_mean"]), float(summary["cv_se"])])

    fitted, true = cv(), cv(*MODEL)
    keys = {"A": "A_corrected", "sigma1": "sigma1_drift", "sigma2": "sigma2_drift"}
    moved = [cv(f"--grid.{key}={fit[name] + 2 * fit[ERRORS[name]]}")[0] for key, name in keys.items()]
    error = np.linalg.norm([*((np.array(moved) - fitted[0]) / 2), fitted[1], true[1]])
    print(f"cv: {fitted[0]:.4f} +- {error:.4f}, and {true[0]:.4f} with the true parameters")
    assert abs(fitted[0] - true[0]) < Z_LIMIT * error < 0.2 * true[0]


def test_the_written_file_serves_both_commands_as_it_is(fibers):
    calibrate(1000 * fibers[0][:30000], "--write-study", "fitted.ini")
    monorun("run", "fitted.ini")
    monorun("web", "fitted.ini", "--study.replicates=1")
    Path("own.ini").write_text(Path("fitted.ini").read_text() + "[web]\nspacing = 500\ncell = 1000\n")
    monorun("web", "own.ini", "--study.replicates=1", "--out", "own")
    assert {path.name for path in Path("results").iterdir()} == {"fitted", "fitted-web"}
    # The mass that passes the sample's ends is 0.3% of it at most.
    assert datasets("own")["basis_weight"][0, 0] == pytest.approx(1 / (V * 500), rel=0.003 * Z_LIMIT)


def test_a_fiber_that_is_listed_backwards_is_turned_round(fibers, seen):
    for points, flags in [
        (fibers[0], []),
        (fibers[0], ["--origin=0,0"]),
        (PIXEL * chain(fibers[0] / PIXEL), []),
        (seen[0], ["--frame=nozzle"]),
    ]:
        forwards, backwards = (
            calibrate(listed, *flags, "--write-study", name)
            for listed, name in [(points, "a.ini"), (points[::-1], "b.ini")]
        )
        assert (forwards["fibers_reversed"], backwards["fibers_reversed"]) == (0, 1)
        assert any("were reversed" in note for note in backwards["notes"])
        assert estimates(backwards) == estimates(forwards)
        assert Path("a.ini").read_text() == Path("b.ini").read_text()
    last_nozzle = -V * DT * (len(fibers[0]) - 1)
    assert calibrate(fibers[0][::-1], f"--origin={last_nozzle},0")["origin1"] == pytest.approx(0, abs=0.1)


def test_a_wrong_belt_writes_no_study(fibers):
    np.save("swapped.npy", fibers[0][:, ::-1])
    assert "swap" in monorun("calibrate", "swapped.npy", "--v", V, "--write-study", "wrong.ini", code=2).stderr
    assert not Path("wrong.ini").exists()


def test_sorted_points_are_named(fibers):
    pixels = chain(fibers[0] / PIXEL)
    for points, axis in [
        (fibers[0][np.argsort(fibers[0][:, 0])], "X"),
        (fibers[0][np.argsort(-fibers[0][::200, 0]) * 200], "X"),
        (np.unique(pixels, axis=0), "X"),
        (np.unique(pixels[:, ::-1], axis=0)[:, ::-1], "Y"),
    ]:
        np.save("sorted.npy", points)
        check_refusal(monorun("calibrate", "sorted.npy", "--v", V, code=2), "sorted.npy", f"sorted by {axis}")
    # This one never turns back either.
    run("fast", "--study.model=basic", "--grid.A=1", "--grid.v=0.97", "--path.dt=0.01", "--path.burn_in=auto")
    data = datasets("fast")
    straight = np.c_[data["xi1"][0, 0] - 0.0097 * data["sample"], data["xi2"][0, 0]]
    assert np.all(np.diff(straight[:, 0]) < 0)
    np.save("straight.npy", straight)
    assert as_json("calibrate", "straight.npy", "--v=0.97")["A_corrected"] == pytest.approx(1, rel=0.1)


def test_several_fibers_pool_however_they_are_told_apart(fibers):
    shifted = [points[:45000][:: (-1) ** i] + np.array([i, 10 * i]) for i, points in enumerate(fibers[:4])]
    blocks = [[f"{x!r},{y!r}" for x, y in points.tolist()] for points in shifted]
    files = {
        "named.csv": ["fiber,x,y", *(f"f{i},{line}" for i, block in enumerate(blocks) for line in block)],
        "mixed.csv": [
            "x,y,id",
            *(f"{line},{i}" for lines in zip(*blocks, strict=True) for i, line in enumerate(lines)),
        ],
        "blank.csv": [line for block in blocks for line in [*block, ""]],
        "nan.csv": [line for block in blocks for line in [*block, "NaN,NaN"]],
    }
    results = [as_json("calibrate", write(name, lines), "--v", V, "--out=pool.h5") for name, lines in files.items()]
    assert all(estimates(result) == estimates(results[0]) for result in results)
    assert (results[0]["fibers"], results[0]["fibers_reversed"]) == (4, 2)
    assert np.abs(z_scores(results[0])).max() < Z_LIMIT
    # Each fiber alone measures its own dt, and the chords that this comes from differ by under 0.1%.
    alone = [calibrate(points)["A_naive"] for points in shifted]
    assert results[0]["A_naive"] == pytest.approx(np.sqrt(np.mean(np.square(alone))), rel=1e-3)
    assert results[0]["samples"] == 4 * 45000
    assert Path(monorun("report", "pool.h5").stdout.strip()).is_file()
    counted = write("counted.csv", ["id,x,y", *(f"{n},{line}" for n, line in enumerate(blocks[0]))])
    assert as_json("calibrate", counted, "--v", V)["fibers"] == 1


def test_scraps_of_fiber_give_A_but_no_ranges(fibers):
    scraps = np.c_[np.arange(135000) // 1000, fibers[0][:135000]]
    flags = ["--columns=2,3", "--track-column=1"]
    result = calibrate(scraps, *flags)
    assert abs(result["A_corrected"] - 3) < Z_LIMIT * result["A_se"]
    assert result["sigma1_drift"] is None
    assert "too short" in monorun("calibrate", "fiber.npy", "--v", V, *flags, "--write-study=no.ini", code=2).stderr


def test_seen_from_the_nozzle_the_origin_is_fitted_only_if_it_is_contradicted(seen, fibers):
    for xi in seen:
        known = calibrate(xi, "--frame=nozzle")
        assert (known["origin_fitted"], known["origin1"]) == (0, 0)
        assert np.abs(z_scores(known)).max() < Z_LIMIT
    # The mean of xi1 is 1.8 sigma1, which adds 1.8^2 to the 1 that its variance tells.
    assert known["sigma1_se"] < 0.75 * calibrate(fibers[-1])["sigma1_se"]
    moved = calibrate(seen[-1] + np.array([40, 3]), "--frame=nozzle")
    assert moved["origin_fitted"] == 1
    assert any("contradict" in note for note in moved["notes"])
    assert estimates(moved) == pytest.approx(estimates(calibrate(fibers[-1])), rel=1e-3)


def test_a_stray_point_changes_nothing_beyond_the_errors(fibers):
    points = fibers[0].copy()
    points[5000] = 1e6
    result = calibrate(points)
    assert (result["fibers"], "stray" in result["notes"][0]) == (1, True)
    assert np.abs(z_scores(result)).max() < Z_LIMIT


def test_points_that_no_fiber_could_have_laid_end_quickly():
    """Seen from the nozzle of a belt with v = 1, nothing moves backwards."""
    np.save("back.npy", np.round(np.c_[-np.arange(3000), walk(3000)]))
    check_refusal(monorun("calibrate", "back.npy", "--v=1", "--frame=nozzle", code=2), "back.npy")
