"""Estimates the A of dX = F dt + A dW on the time scale at which a path is a diffusion, and reads monorun's studies.

result = monorun.estimate(x, dt=0.01)
fit = monorun.calibrate(points, v=0.1)

with monorun.open_study("results/demo") as study:
    table = study.estimates(A=5)
"""

from .curves import Curves
from .estimating import DataWarning, calibrate, estimate
from .files import ResultFileError
from .path import CustomPath, FiberPath
from .result import Result
from .study import Study, open_study
from .web import Piece, Web

__all__ = [
    "Curves",
    "CustomPath",
    "DataWarning",
    "FiberPath",
    "Piece",
    "Result",
    "ResultFileError",
    "Study",
    "Web",
    "calibrate",
    "estimate",
    "open_study",
]
