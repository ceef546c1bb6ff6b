"""Each example in config/ gives its known A, at each of its scales."""

import numpy as np
from scipy.special import i0

from driver import ROOT, Z_LIMIT, datasets, run


def example(name, *flags, out="out", paths="none"):
    run(out, f"--output.paths={paths}", *flags, study=ROOT / f"config/{name}.ini", ranks=2)
    return datasets(out)


def check_mean(values, truth, allowed=0):
    """`allowed` is how far, relatively, the model itself may lie from the limit that `truth` describes."""
    for row, true in zip(values, np.broadcast_to(truth, len(values)), strict=True):
        found = row[~np.isnan(row)]
        assert len(found) > len(row) / 2
        # Student's law with 8 degrees of freedom or more passes 6 once in 3,000 times.
        error = 6 * found.std(ddof=1) / np.sqrt(len(found))
        assert error < 0.1 * true
        assert abs(found.mean() - true) < error + allowed * true


def test_the_rough_potential():
    data = example("rough-potential")
    s = data["s"]
    assert np.allclose(data["truth"], np.sqrt(2 * s) / i0(1 / s))
    check_mean(data["A_corrected"], data["truth"])
    fine = example("rough-potential", "--path.dt=1e-6", "--path.samples=400000", "--analysis.scale=finest", out="fine")
    check_mean(fine["A_corrected"], np.sqrt(2 * s))


def test_langevin():
    data = example("langevin")
    check_mean(data["A_corrected"], data["truth"])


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
