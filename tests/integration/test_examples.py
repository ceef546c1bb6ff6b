"""Each example in config/ gives its known A, at each of its scales."""

import numpy as np
from scipy.special import i0

from driver import ROOT, Z_LIMIT, datasets, run


def example(name, *flags, out="out", paths="none"):
    run(out, f"--output.paths={paths}", *flags, study=ROOT / f"config/{name}.ini", ranks=2)
    return datasets(out)


def check_mean(values, truth):
    for row, true in zip(values, np.broadcast_to(truth, len(values)), strict=True):
        found = row[~np.isnan(row)]
        assert len(found) > len(row) / 2
        # Student's law with 8 degrees of freedom or more passes 6 once in 3,000 times.
        error = 6 * found.std(ddof=1) / np.sqrt(len(found))
        assert error < 0.1 * true
        assert abs(found.mean() - true) < error


def test_the_rough_potential():
    # `auto` leaves about 0.3% to the step, which 16 paths resolve on the fine scale. Four steps leave 0.02%.
    data = example("rough-potential", "--path.substeps=4")
    s = data["s"]
    assert np.allclose(data["truth"], np.sqrt(2 * s) / i0(1 / s))
    check_mean(data["A_corrected"], data["truth"])
    check_mean(np.where(data["scale_count"] == 2, data["scales_A"][..., 0], np.nan), np.sqrt(2 * s))


def test_langevin():
    data = example("langevin")
    check_mean(data["A_corrected"], data["truth"])
    velocity = example("langevin", "--model.observe=v", "--path.dt=2e-5", out="velocity")
    check_mean(velocity["A_corrected"], 1 / velocity["m"])


def test_lorenz():
    data = example("lorenz")
    check_mean(data["A_corrected"], data["truth"])


def test_the_double_well():
    data = example("double-well")
    check_mean(data["A_corrected"], data["truth"])


def test_the_fiber_as_equations_is_the_built_in_one():
    flags = ["--grid.A=2", "--grid.v=0.2", "--study.replicates=128", "--path.samples=40000"]
    own = example("fiber-equations", *flags, out="own", paths="all")
    built = example("demo", *flags, "--analysis.angles=simulated", "--path.burn_in=0", out="built", paths="all")

    def statistics(data):
        xi1, xi2 = data["xi1"][0], data["xi2"][0]
        curves = [data[name][0, :, k] for name in ("A_hat", "L") for k in (0, 9, 399)]
        return np.array([data["A_corrected"][0], *curves, xi1.mean(1), (xi1**2).mean(1), (xi2**2).mean(1)])

    one, other = statistics(own), statistics(built)
    errors = np.sqrt((one.var(1) + other.var(1)) / 127)
    assert np.all(np.abs(one.mean(1) - other.mean(1)) < Z_LIMIT * errors)
