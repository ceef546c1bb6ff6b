"""Estimates the diffusion constant A of dX = F dt + A dW, on the time scale at which the data behave like a diffusion.

`estimate` analyses a series or particle tracks, and also gives the diffusion coefficient D = A²/2. `calibrate` fits the
fiber lay-down model to measured fibers. `open_study` reads the results of a parameter sweep.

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
