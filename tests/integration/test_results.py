"""What a study writes, against the definitions in plain NumPy."""

import os
import pty
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import TABLES, check_identical, command, datasets, rows, run

# The bound that the program keeps on the rounding of its sums.
ROUNDING = 1e-9


def curves(x, dt, k_max):
    L, A_hat = [], []
    for k in range(1, k_max + 1):
        d = x[k:] - x[:-k]
        L.append(len(d) / (k + np.sum(d[k:] * d[:-k] < 0)))
        A_hat.append(np.sqrt(np.mean(d**2) / (k * dt)))
    return np.array(L), np.array(A_hat)


def best_tube(deviation):
    # A tube off the front is beaten by one with no smaller h, so the best of all windows is the best of the front.
    windows = [
        (k + 1, r, n + 1) for k in range(len(deviation)) for n, r in enumerate(np.maximum.accumulate(deviation[k:]))
    ]
    return max(windows, key=lambda tube: (2 * tube[2] / (tube[1] * tube[2] + 1), -tube[0]))


@pytest.mark.parametrize("angles", ["reconstructed", "simulated"])
def test_estimates_follow_from_the_stored_paths(angles):
    run("out", f"--analysis.angles={angles}", ranks=2)
    data = datasets("out")
    assert data["xi1"].shape == (4, 5, 20001)
    for point, replicate in [(0, 0), (1, 4), (3, 2)]:
        xi1, xi2, alpha = (data[name][point, replicate] for name in ("xi1", "xi2", "alpha"))
        if angles == "reconstructed":
            alpha = np.unwrap(np.arctan2(np.diff(xi2), np.diff(xi1) - data["v"][point] * 5e-4))
        L, A_hat = curves(alpha, 5e-4, 100)
        k, r, length = best_tube(np.abs(L - 2))
        expected = dict(L=L, A_hat=A_hat, k_star=k, r_star=r, l_star=length, A_star=A_hat[k - 1], A_naive=A_hat[0])
        for name, value in (expected | dict(sigma1_std=xi1.std(), sigma2_std=xi2.std())).items():
            np.testing.assert_allclose(data[name][point, replicate], value, rtol=ROUNDING, err_msg=name)


def test_tables_agree_with_the_file():
    result = run("out", ranks=3)
    data, estimates, summary = datasets("out"), rows("out/estimates.csv"), rows("out/summary.csv")
    assert [(row["A"], row["v"], row["replicate"]) for row in estimates] == [
        (A, v, str(i)) for A in ("0.5", "2") for v in ("0.1", "0.4") for i in range(5)
    ]
    data["D"] = data["A_corrected"] ** 2 / 2
    for name in list(estimates[0])[7:]:
        column = [row[name] if data[name].dtype.kind == "S" else row[name] or "nan" for row in estimates]
        np.testing.assert_array_equal(np.array(column).astype(data[name].dtype), data[name].ravel(), err_msg=name)
    for point, row in enumerate(summary):
        A, values = data["A"][point], data["A_star"][point]
        expected = [values.mean(), values.std(ddof=1), values.mean() - A, np.sqrt(np.mean((values - A) ** 2))]
        assert [float(row[f"A_star_{part}"]) for part in ("mean", "sd", "bias", "rmse")] == pytest.approx(
            expected, rel=ROUNDING
        )
        has_interval = ~np.isnan(data["A_low"][point])
        holds = (data["A_low"][point] <= A) & (data["A_high"][point] >= A)
        assert float(row["coverage"]) == pytest.approx(holds[has_interval].mean(), rel=ROUNDING)
        for verdict in ("ok", "marginal", "no_scale"):
            assert int(row[verdict]) == np.sum(data["verdict"][point] == verdict.encode())
        for text in (result.stdout, Path("out/summary.md").read_text(), Path("out/summary.tex").read_text()):
            error = f"{values.std(ddof=1) / np.sqrt(len(values)):#.2g}"
            assert f"{values.mean():.{len(error) - 2}f} " in text and error in text
    assert result.stdout.count("A_corrected  ") == 1
    assert {name for name in os.listdir("out") if name[0] != "."} == {"study.h5", *TABLES}


def test_the_stored_configuration_repeats_the_study():
    run("first", "--grid.A=logspace(0.3, 3, 3)", "--grid.sigma2=0.7", "--path.burn_in=0.1", "--output.paths=2")
    with h5py.File("first/study.h5") as file:
        Path("again.ini").write_text(file.attrs["configuration"])
    run("second", study="again.ini")
    check_identical("first", "second")


def test_a_long_directory_name_with_odd_characters_works():
    directory = Path("a" * 200, "b" * 200, "c: 'd' $e")
    run(directory, ranks=2)
    assert len(rows(directory / "estimates.csv")) == 20


def test_progress_is_a_bar_on_a_terminal_only():
    assert "\r" not in run("log").stderr
    ours, theirs = pty.openpty()
    subprocess.run(command("run", "study.ini"), stdout=subprocess.DEVNULL, stderr=theirs, check=True)
    assert b"\r[" in os.read(ours, 4096)
    assert Path("results/study/study.h5").exists()
