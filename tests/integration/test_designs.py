"""Sobol points and Latin hypercubes."""

from pathlib import Path

import numpy as np
import pytest

from custom import OSCILLATOR
from driver import check_identical, check_refusal, computed, contents, run, write
from sweeps import RANGES, SHORT, attribute, check_same_points, column, points_of, write_design, write_study
from webs import web

METHODS = pytest.mark.parametrize("method", ["sobol", "lhs"])
CUSTOM = f"[study]\nmodel = custom\n[model]\n{OSCILLATOR}\n{SHORT}"
WEB = "[study]\nmodel = basic\n[web]\nnozzles = 20\nlength = 20\npatch_points = 500\n"


def shares(directory):
    return np.log10(column(directory, "A") / 0.5), column(directory, "v") / 0.4


@METHODS
def test_each_of_as_many_slices_of_a_range_as_points_holds_one(method):
    write_design(method=method, points=32)
    assert computed(run("out")) == 32
    for share in shares("out"):
        assert sorted((32 * share).astype(int)) == list(range(32))
    # Equal orders would put all points on a diagonal.
    assert not np.array_equal(*map(np.argsort, shares("out")))


def test_sobol_points_also_fill_each_box_of_two_ranges():
    """The first two dimensions of Sobol's sequence are a (0, m, 2)-net, which scrambling keeps."""
    write_design(points=32)
    run("out")
    first, second = shares("out")
    for across in (2, 4, 8, 16):
        assert len({*zip((first * across).astype(int), (second * 32 / across).astype(int), strict=True)}) == 32


@METHODS
def test_the_seed_picks_the_points_and_the_order_of_the_lines_does_not(method):
    write_design(method=method)
    run("out")
    run("other", "--study.seed=2")
    assert not {*column("out", "A")} & {*column("other", "A")}
    write_design("\n".join(reversed(RANGES.splitlines())), method)
    run("turned")
    check_identical("out", "turned")


def test_listed_values_multiply_the_design():
    write_design(points=4)
    run("one")
    run("out", "--grid.sigma=0.5, 1")
    expected = [(*point, sigma, sigma) for point in points_of("one", "A", "v") for sigma in ("0.5", "1")]
    assert points_of("out", "A", "v", "sigma1", "sigma2") == expected
    check_same_points("out", [1, 3, 5, 7], "one")


def test_one_range_moves_both_sigmas_and_two_move_each():
    write_design("A = 1\nsigma = between(0.5, 1)", points=4)
    run("both")
    assert len({*column("both", "sigma1")}) == 4 and np.all(column("both", "sigma1") == column("both", "sigma2"))
    write_design("A = 1\nsigma1 = between(0.5, 1)\nsigma2 = between(0.5, 1)", points=4)
    run("each")
    assert len({*column("each", "sigma1"), *column("each", "sigma2")}) == 8


def test_the_ends_of_a_range_may_be_formulas():
    write_design("gamma = between(-pi, 2 * pi)\ns = log_between(exp(-1), 2^3)", rest=CUSTOM)
    run("out")
    assert sorted(((column("out", "gamma") + np.pi) / (3 * np.pi) * 8).astype(int)) == list(range(8))
    assert sorted(((np.log(column("out", "s")) + 1) / (np.log(8) + 1) * 8).astype(int)) == list(range(8))


@METHODS
def test_any_number_of_ranks_gives_the_same_bits_and_the_stored_configuration_repeats_them(method):
    write_design(method=method, points=7)
    run("one", "--study.replicates=2", "--path.dt=A / 2000")
    write_study(attribute("one", "configuration"))
    for ranks in (2, 3):
        run(ranks, "--run.batch=3", ranks=ranks)
        check_identical("one", str(ranks))


@pytest.mark.parametrize(
    ("grid", "names", "rest"),
    [(RANGES, ("A", "v"), SHORT), ("gamma = between(1, 2)\ns = log_between(1, 9)", ("gamma", "s"), CUSTOM)],
    ids=["fibers", "equations"],
)
def test_a_point_is_the_same_in_a_sobol_design_a_list_and_a_grid(grid, names, rest):
    write_design(grid, points=4, rest=rest)
    run("sobol", "--study.replicates=2")
    points = points_of("sobol", *names)
    write("points.csv", map(",".join, [names, *reversed(points)]))
    write_study(f"[design]\nmethod = list\nfile = points.csv\n{rest}")
    run("list", "--study.replicates=2")
    check_same_points("sobol", [3, 2, 1, 0], "list")
    write_study(rest)
    flags = [f"--grid.{name}={', '.join(values)}" for name, *values in zip(names, *points, strict=True)]
    run("grid", "--study.replicates=2", *flags)
    check_same_points("grid", [0, 5, 10, 15], "sobol")


def test_a_sobol_design_grows_by_its_points_and_its_listed_values():
    write_design(points=5)
    larger = ["--design.points=12", "--grid.epsilon=0.01, 0.02"]
    run("out")
    assert computed(run("out", larger[0], ranks=2)) == 7
    assert computed(run("out", *larger)) == 12
    run("fresh", *larger)
    check_identical("out", "fresh")


@pytest.mark.parametrize(
    ("method", "change", "message"),
    [
        ("lhs", "--design.points=16", "Latin hypercube can't grow"),
        ("sobol", "--design.points=4", "points = 8"),
        ("sobol", "--design.method=lhs", "method = sobol"),
        ("sobol", "--grid.v=between(0, 0.5)", "between(0, 0.4)"),
    ],
)
def test_a_design_that_drops_stored_points_is_refused(method, change, message):
    write_design(method=method)
    run("out")
    before = contents("out")
    check_refusal(run("out", change, code=2), message, "--overwrite")
    assert contents("out") == before


def test_webs_take_a_design_and_equal_those_of_a_grid():
    write_design("A = log_between(0.5, 2)\nv = 0.3", points=2, rest=WEB + "spacing = between(0.5, 1)\n")
    web("out", study="study.ini")
    assert computed(web("out", "--design.points=3", study="study.ini", ranks=2)) == 1
    A, spacing = points_of("out", "A", "spacing")[2]
    web("grid", study=write_study(f"[grid]\nA = {A}\nv = 0.3\n{WEB}spacing = {spacing}\n"))
    check_same_points("out", [2], "grid")


def test_webs_whose_sigma_varies_ask_for_a_cell_and_a_spacing():
    write_design("A = 1\nv = 0.3\nsigma = between(0.5, 1)", points=2, rest=WEB)
    check_refusal(web("out", "--web.spacing=0.5", study="study.ini", code=2), "web.cell")
    check_refusal(web("out", "--web.cell=1", study="study.ini", code=2), "web.spacing")
    assert computed(web("out", "--web.cell=1", "--web.spacing=0.5", study="study.ini")) == 2


@pytest.mark.parametrize(
    ("wrong", "right", "parts"),
    [
        ("between(0.4, 0)", "between(0, 0.4)", ["line 6", "high to low", "Write between(0, 0.4)"]),
        ("log_between(0, 0.4)", "between(0, 0.4)", ["line 6", "above 0", "use between"]),
        ("between(0.2, 0.2)", "0.2", ["line 6", "Give that one value"]),
        ("between(0, 2)", "between(0, 1)", ["line 6", "from 0 to 1"]),
        ("between(0, 0,4)", "between(0, 0.4)", ["line 6", "decimal points"]),
        ("between(0, 0.2), 0.4", "between(0, 0.2)", ["line 6", "a range alone"]),
        ("between(0, 1 / 0)", "between(0, 1 / 2)", ["line 6", "finite"]),
        ("between(0, A)", "between(0, 1)", ["line 6", "A"]),
    ],
)
def test_a_bad_range_is_refused_with_its_line_and_a_mend_that_works(wrong, right, parts):
    write_design(f"A = between(1, 2)\nv = {wrong}", points=2)
    check_refusal(run("out", code=2), "study.ini", *parts)
    assert not Path("out").exists()
    write_design(f"A = between(1, 2)\nv = {right}", points=2)
    assert computed(run("out")) == 2


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        (f"[grid]\n{RANGES}", ["line 2", "`method = sobol` and `points = 256`"]),
        (f"[design]\nmethod = sobol\n[grid]\n{RANGES}", ["line 2", "`points = 256`"]),
        (f"[design]\nmethod = sobel\npoints = 4\n[grid]\n{RANGES}", ["line 2", "sobol"]),
        (f"[design]\nmethod = lhs\npoints = 0\n[grid]\n{RANGES}", ["line 3", "design.points"]),
        ("[design]\nmethod = lhs\npoints = 4\n[grid]\nA = 1, 2", ["line 2", "no range to sample"]),
        ("[design]\npoints = 4\n[grid]\nA = 1, 2", ["line 2", "sobol or lhs"]),
        ("[design]\nmethod = lhs\npoints = 9\n[grid]\nA = 1\n[analysis]\nk_max = between(5, 7)", ["comes twice"]),
    ],
)
def test_a_design_that_lacks_a_part_is_refused(text, parts):
    write_study(text + "\n")
    check_refusal(run("out", code=2), *parts)
    assert not Path("out").exists()
