"""Webs of rows of nozzles, moving beams and turned ranges: their spectra, their ranking, and their shares."""

import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import stats

from driver import (
    ROOT,
    Z_LIMIT,
    check_identical,
    check_refusal,
    command,
    computed,
    datasets,
    monorun,
    started,
    wait_until,
)
from monorun import open_study
from reports import report
from webs import web, write_web

SWING = ["--web.swing_across=2", "--web.swing_period=20"]
TURNED = ["--grid.sigma1=1", "--grid.sigma2=0.5", "--grid.phi=45"]


def example(out, *words, replicates=48):
    settings = ["--grid.v=0.2", "--web.spacing=0.5", f"--study.replicates={replicates}", "--output.paths=none"]
    given = {word.partition("=")[0] for word in words}
    web(out, *words, *(word for word in settings if word.partition("=")[0] not in given), study=ROOT / "config/web.ini")
    return datasets(out)


# From an independent simulation: the means of six webs.
@pytest.mark.parametrize(("flags", "cv", "md_cd"), [([], 0.255, 1.044), (SWING, 0.252, 0.795), (TURNED, 0.242, 1.054)])
def test_the_reference_rows_hold(flags, cv, md_cd):
    data = example("out", *flags)
    for name, mean in (("cv", cv), ("md_cd", md_cd)):
        # Our own spread is that of both, and far better known than from six webs. The reference is rounded.
        assert abs(data[name].mean() - mean) < Z_LIMIT * data[name].std(ddof=1) * np.sqrt(1 / 6 + 1 / 48) + 0.0005, name


@pytest.mark.parametrize(
    "flags",
    [
        SWING,
        ["--web.swing_across=3", "--web.swing_period=5", *TURNED],
        [
            "--web.swing_across=4",
            "--web.swing_along=4",
            "--web.swing_period=130",
            "--web.rows=2",
            "--study.model=smooth",
        ],
    ],
)
def test_a_swinging_beam_keeps_the_mass_and_half_the_step_changes_nothing(flags):
    usual, fine = example("usual", *flags), example("fine", *flags, "--web.refine=2")
    for name in ("cv", "md_cd", "cloudiness"):
        assert abs(stats.ttest_ind(usual[name][0], fine[name][0]).statistic) < Z_LIMIT, name
    weights = np.append(usual["basis_weight"], fine["basis_weight"])
    assert abs(stats.ttest_1samp(weights, 20 if "--web.rows=2" in flags else 10).statistic) < Z_LIMIT


def test_staggered_rows_are_one_row_at_half_the_spacing():
    narrow = ["--grid.sigma=0.3", "--web.cell=0.25", "--web.length=20", "--web.width=12"]
    one = example("one", *narrow, "--web.spacing=1", replicates=24)
    two = example("two", *narrow, "--web.spacing=2", "--web.rows=2", "--web.stagger=0.5, 0", replicates=24)
    # The rows stand a whole number of cells from where the single row does.
    for name in ("basis_weight", "cv", "profile_cv"):
        assert abs(stats.ttest_ind(one[name][0], two[name][0]).statistic) < Z_LIMIT, name
    assert two["profile_cv"][1].min() > 2 * two["profile_cv"][0].max()
    default = example("default", *narrow, "--web.spacing=2", "--web.rows=2", replicates=24)
    assert default["cv"][0].tobytes() == two["cv"][0].tobytes()


def test_a_slow_wide_swing_shows_its_bands_and_its_peak():
    swing = ["--web.swing_along=2", "--web.swing_period=125"]
    example("out", *swing, "--web.cloud_sizes=20, 30", "--web.cv_sizes=5", replicates=2)
    with open_study("out") as study:
        one, table = study.web(1), study.estimates()
    # The belt moves by 25 in a swing. A band is an eighth of an octave wide.
    assert abs(np.log2(one.wavelength[one.spectrum.argmax()] / 25)) <= 1 / 16
    assert np.abs(np.fft.rfft(one.weight.mean(axis=0))[1:]).argmax() + 1 == 100 / 25
    powers = np.abs(np.fft.fft2(one.weight / one.weight.sum())) ** 2
    frequencies = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, one.weight.shape), indexing="ij"))
    assert one.cloudiness**2 == pytest.approx(
        powers[(frequencies > 1 / 30) & (frequencies < 1.000001 / 20)].sum(), rel=1e-11
    )
    assert one.spectrum.sum() == pytest.approx(one.cv**2, rel=1e-11)
    squares = one.weight.reshape(10, 5, 20, 5).mean(axis=(1, 3))
    assert table["cv_5"][1] == pytest.approx(squares.std() / squares.mean(), rel=1e-12)
    assert "Use web.length = 100 or more" in web("short", *swing, "--grid.v=0.2").stderr


def test_the_relative_cv_is_that_over_random_lines():
    random, side, count, variances = np.random.default_rng(1), 8, 60, []
    for _ in range(300):
        # Lines through the circle about a square, in a number that is Poisson's.
        lines = random.poisson(count)
        angles, offsets = random.uniform(0, np.pi, (lines, 1)), random.uniform(-side, side, (lines, 1))
        points = (offsets + 1j * (np.arange(-side, side, 0.02) + random.uniform(0, 0.02, (lines, 1)))) * np.exp(
            1j * angles
        )
        lengths = 0.02 * np.histogram2d(points.real.ravel(), points.imag.ravel(), side, [[-side / 2, side / 2]] * 2)[0]
        variances.append(np.mean((lengths / (count / 2 / side) - 1) ** 2))
    data = example("out", f"--web.spacing={5 / (count / 2 / side)}", replicates=1)
    assert abs(stats.ttest_1samp(variances, (data["cv"] / data["cv_relative"]).item() ** 2).statistic) < Z_LIMIT


def test_settings_are_ranked_at_equal_weight():
    # The heavy web has fibers that curl up into knots.
    Path("points.csv").write_text("A,spacing\n3,0.25\n1,1.5\n1,1.4\n")
    listed = ["--design.method=list", "--design.file=points.csv", "--grid.v=0.2"]
    table = web("out", *listed).stdout
    assert datasets("out")["cv"].mean(axis=1).argmin() == 0
    for text in (table, report("out")[0].text):
        assert "basis weights differ" in text
        assert "most even setting is A = 1, spacing = 1." in text
        assert "ties with A = 1, spacing = 1." in text
        assert "A = 3, spacing" not in text.partition("ties with")[2][:60]
    assert "At equal weight, the most even" in table
    by_weight = web("weights", "--web.basis_weight=8, 16", "--web.spacing=0.5", "--grid.A=1, 3").stdout
    assert (
        by_weight.count("The most even setting is A = 1,")
        == report("weights")[0].text.count("most even setting is A = 1,")
        == 2
    )
    assert "ties with" not in by_weight
    assert (
        "path"
        not in by_weight + web("weights", "--web.basis_weight=8, 16", "--web.spacing=0.5", "--grid.A=1, 3").stderr
    )
    table = monorun(
        "table", "weights", "--columns=basis_weight", "--by=web.basis_weight", "--where=A=1", "--format=csv"
    ).stdout
    assert [float(row.split(",")[1]) for row in table.splitlines()[1:]] == datasets("weights")["basis_weight"][:2].mean(
        axis=1
    ).tolist()


def test_streaky_webs_of_different_weights_have_no_winner():
    table = web("out", "--web.spacing=8", "--web.nozzles=5").stdout
    for text in (table, report("out")[0].text):
        assert "No setting is called the most even" in text
        assert "he most even setting" not in text


def test_a_fixed_setting_may_become_an_axis_but_not_change():
    web("out")
    assert computed(web("out", "--web.rows=1, 2", "--web.titer=2, 3", "--grid.phi=0, 20")) == 7 * 12
    web("fresh", "--web.rows=1, 2", "--web.titer=2, 3", "--grid.phi=0, 20")
    check_identical("out", "fresh")
    check_refusal(web("out", "--web.titer=2, 3", "--grid.phi=0, 20", code=2), "web.rows = 1 is one value")
    web("swung", *SWING)
    check_refusal(web("swung", code=2), "web.swing_across = 0 differs from its 2")
    check_refusal(web("swung", *SWING, "--web.cloud_sizes=3, 9", code=2), "web.cloud_sizes")


def test_without_its_map_a_web_has_the_same_results():
    web("with")
    web("without", "--web.keep_map=no")
    whole, small = datasets("with"), datasets("without")
    assert whole.keys() - small.keys() == {"weight", "along"}
    assert all(whole[name].tobytes() == small[name].tobytes() for name in small.keys() - {"checksum"})
    assert "The most even setting" in report("without")[0].text


def test_ranks_share_one_web_and_a_stop_keeps_their_shares():
    flags = [
        "--grid.v=0.2",
        "--web.spacing=0.5",
        "--web.nozzles=800",
        "--web.length=1000",
        "--web.refine=8",
        "--study.replicates=1",
    ]
    with started(command("web", write_web(), "--out", "out", *flags)) as process:
        wait_until(lambda: len(list(Path("out/.parts").glob("*/*"))) > 1)
        process.send_signal(signal.SIGUSR1)
        process.communicate()
        assert process.returncode == 75
    kept = sorted(Path("out/.parts").glob("*/*"))
    assert 1 < len(kept) < 12
    kept[0].write_bytes(kept[0].read_bytes()[:-9])
    web("out", *flags, ranks=3)
    web("alone", *flags)
    check_identical("out", "alone")
    assert not Path("out/.parts").exists()
    with h5py.File("out/study.h5") as file:
        assert np.isfinite(file["patch_along"][0, 0]).sum() > 1000
