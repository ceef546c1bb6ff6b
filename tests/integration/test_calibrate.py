"""`calibrate`, on fibers at the scale of the paper's industrial one."""

import re
from pathlib import Path

import numpy as np
import pytest

from driver import ROOT, Z_LIMIT, as_json, check_refusal, codes, datasets, monorun, run
from plain_fibers import lay

DT, V = 2e-4, 0.1
TRUTH = {"A_corrected": 29.5, "sigma1_drift": 0.084, "sigma2_drift": 0.045}
ERRORS = {"A_corrected": "A_se", "sigma1_drift": "sigma1_se", "sigma2_drift": "sigma2_se"}


def on_belt(data, replicate=0):
    xi = np.c_[data["xi1"][0, replicate], data["xi2"][0, replicate]]
    return xi - np.outer(np.arange(len(xi)), [V * float(data.get("dt", DT)), 0])


@pytest.fixture(scope="module")
def smooth(tmp_path_factory):
    out = tmp_path_factory.mktemp("fiber")
    run(out, study=ROOT / "config/industrial.ini")
    return datasets(out)


def calibrate(points, *flags, v=V):
    np.save("fiber.npy", points)
    return as_json("calibrate", "fiber.npy", "--v", v, *flags)


def check_within_errors(result, truth):
    for name, error in ERRORS.items():
        assert abs(result[name] - truth[name]) < Z_LIMIT * result[error], name


def test_round_trip(smooth):
    first = calibrate(on_belt(smooth) + np.array([3, -2]), "--write-study", "fitted.ini")
    check_within_errors(first, TRUTH)
    assert first["verdict"] == "ok"
    assert not any("travel" in note or "resampled" in note for note in first["notes"])
    assert first["A_dimensionless"] == np.sqrt(first["sigma1_drift"]) * first["A_corrected"]
    run("surrogate", study="fitted.ini")
    surrogates = datasets("surrogate") | {"dt": first["dt"]}
    again = [calibrate(on_belt(surrogates, replicate)) for replicate in range(8)]
    for result in again:
        check_within_errors(result, first)
    mean_error = np.mean([result["A_se"] for result in again]) / np.sqrt(8)
    assert abs(np.mean([result["A_corrected"] for result in again]) - first["A_corrected"]) < Z_LIMIT * mean_error


def test_both_frames_give_the_study_its_own_numbers(smooth):
    belt = calibrate(on_belt(smooth) + np.array([3, -2]), "--origin", "3,-2", "--dt", DT, "--k-max", 400)
    nozzle = calibrate(
        np.c_[smooth["xi1"][0, 0], smooth["xi2"][0, 0]],
        "--frame",
        "nozzle",
        "--origin",
        "0,0",
        "--dt",
        DT,
        "--k-max",
        400,
    )
    for name in (*TRUTH, "sigma1_std", "A_star"):
        assert nozzle[name] == smooth[name][0, 0]
        # Coordinates near 3 are rounded by 4e-16, which is 2e-12 of a segment; the fit amplifies that a little.
        assert belt[name] == pytest.approx(nozzle[name], rel=1e-9)
    assert belt["xi1_mean_reduced"] == pytest.approx(
        belt["A_corrected"] ** 2 * V * belt["sigma1_drift"] ** 2, rel=1e-15
    )


def test_untidy_points_are_mended_with_a_note(smooth):
    points = on_belt(smooth)
    random = np.random.default_rng(1)
    repeated = calibrate(np.repeat(points, 1 + (random.random(len(points)) < 0.1), axis=0))
    assert "repeated" in repeated["notes"][0]
    assert repeated["A_hat"] == calibrate(points)["A_hat"]
    uneven = calibrate(points[random.random(len(points)) < 0.6])
    assert "resampled" in uneven["notes"][0]
    check_within_errors(uneven, TRUTH)
    holed = calibrate(np.where(random.random((len(points), 1)) < 0.01, np.nan, points))
    assert holed["gaps"] > 1000
    check_within_errors(holed, TRUTH)


def test_a_wrong_belt_is_noticed(smooth):
    points = on_belt(smooth)
    for wrong, v, advice in [
        (points, 0.3, "suggests --v"),
        (points[::-1], V, "reversed"),
        (points[:, ::-1], V, "swap"),
    ]:
        assert any(advice in note for note in calibrate(wrong, v=v)["notes"]), advice


def test_a_contradicted_belt_gives_no_ranges(smooth):
    found = calibrate(on_belt(smooth), v=0.3)
    assert (found["sigma1"], found["sigma2_std"]) == (None, None)
    assert "belt_contradicted" in codes(found)


def test_the_error_of_sigma_allows_for_a_v_that_is_a_little_off():
    fiber = lay(np.random.default_rng(1), 1, 20000, 1, 0.3, 0.1, (20, 20))[0]
    # xi1 has a memory of 58 points, so its slope is known to 3e-4.
    found = calibrate(fiber, "--dt=1", v=0.1017)
    assert "belt_speed_doubted" in codes(found)
    assert abs(found["sigma1"] - 20) < Z_LIMIT * found["sigma1_se"]
    advised = re.search(r"give --v ([\d.]+\d)", " ".join(found["notes"]))[1]
    assert "belt_speed_doubted" not in codes(calibrate(fiber, "--dt=1", v=advised))


def test_pixels_and_a_spacing_with_a_unit(smooth):
    points = on_belt(smooth)[:20000]
    plain = calibrate(points, "--unit=m", f"--dt={DT}")
    for spacing in ("0.2mm", "0.8"):
        found = calibrate(points * 4000, "--pixel-size=0.25mm", f"--dt={spacing}")
        assert (found["unit"], found["dt"]) == ("mm", pytest.approx(0.2))
        # Only the rounding of the coordinates differs.
        assert found["A_corrected"] ** 2 * 1000 == pytest.approx(plain["A_corrected"] ** 2, rel=1e-6)
    for flag, advice in (("--unit=0.2mm", "--pixel-size"), ("--dt=0.2mm", "--unit")):
        check_refusal(monorun("calibrate", "fiber.npy", "--v", V, flag, code=2), advice)


def test_an_edited_study_file_is_kept(smooth):
    for _ in range(2):
        calibrate(on_belt(smooth), "--write-study", "fitted.ini")
    edited = Path("fitted.ini").read_text().replace("replicates = 8", "replicates = 9")
    Path("fitted.ini").write_text(edited)
    check_refusal(monorun("calibrate", "fiber.npy", "--v", V, "--write-study", "fitted.ini", code=2), "--overwrite")
    assert Path("fitted.ini").read_text() == edited


def test_a_straight_fiber_has_no_model():
    np.save("line.npy", np.outer(np.arange(5000), [-1, 0]))
    assert as_json("calibrate", "line.npy", "--v", V)["verdict"] == "no_scale"
    assert "no_scale" in monorun("calibrate", "line.npy", "--v", V, "--write-study", "line.ini", code=2).stderr
    check_refusal(monorun("calibrate", "line.npy", code=2), "--v is missing")


@pytest.mark.parametrize("v", [0, 0.1])
def test_a_web_is_suggested_only_where_one_can_be_laid(v):
    run("fiber", f"--grid.v={v}", study=ROOT / "config/industrial.ini")
    flags = ["--dataset=xi1,xi2", "--frame=nozzle", f"--v={v}", "--write-study=fitted.ini"]
    said = monorun("calibrate", "fiber/study.h5", *flags).stderr
    assert ("monorun web" in said, "monorun web" in Path("fitted.ini").read_text()) == (v > 0, v > 0)
    monorun("web", "fitted.ini", "--dry-run", code=0 if v > 0 else 2)
