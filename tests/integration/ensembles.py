"""Small studies with measures."""

from pathlib import Path

from driver import Z_LIMIT, rows

WELL = "dx = (x - x^3) * dt + sqrt(0.5) * dW\nstart.x = -1\nstop = x > 0"
CURVES = "tau = last(t)\nlevel = over_time(x)\nwaits = histogram(last(t), 0, 20, 10)\nplaces = histogram(x, -2, 0, 8)"


def write_ensemble(model, measures, path, more=""):
    Path("study.ini").write_text(
        f"[study]\nmodel = custom\n[model]\n{model}\n[measure]\n{measures}\n[path]\n{path}\n{more}\n"
    )


def check_means(directory, point=0, within=None, **exact):
    """Each within its errors, and within that share of itself."""
    row = rows(f"{directory}/summary.csv")[point]
    for name, value in exact.items():
        mean, error = float(row[f"{name}_mean"]), float(row[f"{name}_se"])
        assert abs(mean - value) < Z_LIMIT * error, (name, mean, error)
        assert within is None or abs(mean - value) < within * abs(value), (name, mean)
        assert row[f"{name}_mark"] == ""
