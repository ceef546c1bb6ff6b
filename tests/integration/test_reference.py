"""The paper's three examples, against 24 paths each of an independent scalar program."""

import numpy as np
import pytest

from driver import ROOT, Z_LIMIT, datasets, run

PATHS = 24
# For each (A, v): the mean and the standard deviation between paths.
EXAMPLES = [(5, 0.1), (5, 0.4), (0.5, 0.1)]
REFERENCE = {
    "k_star": [(150, 97), (22.3, 2.3), (7.4, 0.7)],
    "r_star": [(0.0108, 0.0042), (0.0307, 0.0066), (0.0895, 0.0055)],
    "l_star": [(123, 44), (31, 9), (25, 4)],
    "A_star": [(4.945, 0.05), (4.734, 0.016), (0.4801, 0.0029)],
    "L(1)": [(4.402, 0.008), (4.392, 0.009), (2.983, 0.005)],
    "A_hat(1)": [(2.3406, 0.0033), (2.3359, 0.0033), (0.3369, 0.0004)],
    "L(8)": [(2.203, 0.005), (2.191, 0.005), (2.083, 0.004)],
    "A_hat(8)": [(4.396, 0.009), (4.376, 0.009), (0.4825, 0.0009)],
}


def values_of(data, point, name):
    curve, _, k = name.rstrip(")").partition("(")
    return data[curve][point, :, int(k) - 1] if k else data[name][point]


@pytest.mark.parametrize(
    "flags", [[], ["--path.scheme=exponential", "--path.substeps=auto"]], ids=["euler", "exponential"]
)
def test_both_schemes_give_the_reference_values(flags):
    run("out", "--output.paths=none", *flags, study=ROOT / "config/paper.ini", ranks=2, timeout=900)
    data = datasets("out")
    for example, (A, v) in enumerate(EXAMPLES):
        (point,) = np.flatnonzero((data["A"] == A) & (data["v"] == v))
        assert set(data["verdict"][point]) == {b"ok"}
        for name, reference in REFERENCE.items():
            mean, sd = reference[example]
            ours = values_of(data, point, name)
            print(f"A = {A}, v = {v}: {name} = {ours.mean():.5g} +- {ours.std(ddof=1):.2g}")
            error = np.sqrt((sd**2 + ours.var(ddof=1)) / PATHS)
            assert abs(ours.mean() - mean) < Z_LIMIT * error, (A, v, name)
