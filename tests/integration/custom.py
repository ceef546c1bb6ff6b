"""Small studies of users' own equations."""

from pathlib import Path

OSCILLATOR = """\
dx = v * dt
dv = (-gamma * v - sin(x)) * dt + s * sqrt(1 + tanh(x)^2) * dW
start.x = normal(0, 1)
observe = v
truth = s"""


def write_custom(model=OSCILLATOR, grid="gamma = 0.5, 2\ns = 1, 3", path="samples = 20000", name="study.ini"):
    Path(name).write_text(
        f"[study]\nmodel = custom\nreplicates = 5\n[model]\n{model}\n[grid]\n{grid}\n"
        f"[path]\ndt = 1e-3\n{path}\n[analysis]\nk_max = 100\n"
    )
    return name
