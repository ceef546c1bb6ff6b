"""The paper's three examples, against 24 paths each of an independent scalar program."""

import numpy as np
import pytest

from driver import ROOT, Z_LIMIT, datasets, run

PATHS = 24
# For each (A, v): the mean and the standard deviation between paths.
NAMES = ["k_star", "r_star", "l_star", "A_star", "L(1)", "A_hat(1)", "L(8)", "A_hat(8)"]
REFERENCE = {
    (5, 0.1): [(150, 97), (0.0108, 0.0042), (123, 44), (4.945, 0.05), (4.402, 0.008), (2.3406, 0.0033), (2.203, 0.005), (4.396, 0.009)],
    (5, 0.4): [(22.3, 2.3), (0.0307, 0.0066), (31, 9), (4.734, 0.016), (4.392, 0.009), (2.3359, 0.0033), (2.191, 0.005), (4.376, 0.009)],
    (0.5, 0.1): [(7.4, 0.7), (0.0895, 0.0055), (25, 4), (0.4801, 0.0029), (2.983, 0.005), (0.3369, 0.0004), (2.083, 0.004), (0.4825, 0.0009)],
}  # fmt: skip


def values_of(data, point, name):
    curve, _, k = name.rstrip(")").partition("(")
    return data[curve][point, :, int(k) - 1] if k else data[name][point]


@pytest.mark.parametrize(
    "flags", [[], ["--path.scheme=exponential", "--path.substeps=auto"]], ids=["euler", "exponential"]
)
def test_both_schemes_give_the_reference_values(flags):
    run("out", "--output.paths=none", *flags, study=ROOT / "config/paper.ini", ranks=2, timeout=900)
    data = datasets("out")
    for (A, v), reference in REFERENCE.items():
        (point,) = np.flatnonzero((data["A"] == A) & (data["v"] == v))
        assert set(data["verdict"][point]) == {b"ok"}
        for name, (mean, sd) in zip(NAMES, reference, strict=True):
            ours = values_of(data, point, name)
            error = np.sqrt((sd**2 + ours.var(ddof=1)) / PATHS)
            # Euler's step h = 2e-6 inflates the curvature's variance by h / (2 epsilon^2 R), and so A_hat(1) by
            # half of that. L - 2 grows with the correlation time, which the step shortens by as much.
            step_error = 2e-6 / (2 * 0.02**2 * np.sqrt(A)) * mean / 2 if flags else 0
            assert abs(ours.mean() - mean) < Z_LIMIT * error + step_error, (A, v, name)
