"""Do the intervals of `calibrate` hold on short and smoothed fibers, on turned ranges, and with a wrong v?

Usage: check_short_fibers.py [smoothed|short|turned|belt]... The fibers come from an independent simulation.
"""

import sys
import warnings
from pathlib import Path

import numpy as np

import monorun

sys.path.append(str(Path(__file__).resolve().parents[1] / "integration"))
from plain_fibers import SMOOTHINGS, lay

POOLS = 40
# Fibers in a pool, points of each, and the model. The points are 1 apart.
SMOOTHED = {
    "free": (40, 300, dict(A=0.2)),
    "free, very short": (300, 80, dict(A=0.1)),
    "belt at rest, with a pull": (150, 100, dict(A=0.2, sigma=(90, 50))),
    "on a moving belt": (30, 500, dict(A=0.2, v=0.1, sigma=(150, 100))),
    "on a moving belt, long": (2, 20000, dict(A=0.2, v=0.15, sigma=(60, 40))),
}
# A, v and the two ranges.
SHORT = [(0.3, 0.0, 30, 30), (0.3, 0.2, 50, 25), (0.2, 0.1, 25, 25), (0.4, 0.4, 30, 40)]
# The same with phi, the fibers and their points.
TURNED = [(0.3, 0.1, 40, 20, phi, 1, 20000) for phi in (0, 10, -30, 43)] + [(0.3, 0.3, 20, 40, 25, 20, 2000)]
# A, v, the two ranges, and the points of the one fiber.
LONG = [(0.3, 0.1, 30, 20, 8000), (0.2, 0.3, 40, 40, 20000), (0.5, 0.04, 15, 25, 30000)]


def calibrate(fibers: list[np.ndarray], v: float, **options: object) -> monorun.Result:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return monorun.calibrate(fibers, v=v, **options)


def column(results: list[monorun.Result], name: str) -> np.ndarray:
    return np.array([getattr(one, name) for one in results], dtype=float)


def judged(results: list[monorun.Result], name: str, error: str, truth: object) -> tuple[str, np.ndarray]:
    """The cells of a table, and the errors in standard errors."""
    values, errors = column(results, name), column(results, error)
    z = (values - truth) / errors
    if (known := ~np.isnan(z)).sum() == 0:
        return "0 | | |", z
    bias, size = np.median((values / truth)[known]) - 1, np.median((errors / truth)[known])
    return f"{known.sum()} | {bias:+.1%} | {size:.1%} | {np.mean(np.abs(z[known]) < 1.96):.0%}", z


def misses(z: list[np.ndarray]) -> bool:
    """Intervals that hold with 95% fall 3.3 standard deviations short of that once in 2,000 times."""
    sizes = np.abs(np.concatenate(z))
    sizes = sizes[~np.isnan(sizes)]
    print(f"\nOver all {len(sizes)} intervals, the coverage is {np.mean(sizes < 1.96):.1%}.\n")
    # One bad row could hide among the others. 9 misses of 40 have a chance of 1e-4.
    has_bad_row = any(np.sum(np.abs(row) > 1.96) >= 9 for row in z)
    return bool(has_bad_row or np.mean(sizes < 1.96) < 0.95 - 3.3 * np.sqrt(0.95 * 0.05 / len(sizes)))


def smoothed(random: np.random.Generator) -> bool:
    print(
        f"| kind of fibers | smoothing | `ok`, of {POOLS} | A estimated | bias of A | SE of A | coverage of A |"
        " `ok` but off by > 3 SE |"
    )
    print("|---|---" + "|--:" * 6 + "|")
    every = []
    for kind, (count, points, model) in SMOOTHED.items():
        pools = lay(random, POOLS * count, points, 1, **model).reshape(POOLS, count, points, 2)
        for name, smooth in SMOOTHINGS.items():
            results = [calibrate([smooth(one) for one in pool], model.get("v", 0)) for pool in pools]
            cells, z = judged(results, "A_corrected", "A_se", model["A"])
            is_ok = np.array([one.verdict == "ok" for one in results])
            print(f"| {kind} | {name} | {is_ok.sum()} | {cells} | {np.sum(is_ok & (np.abs(z) > 3))} |", flush=True)
            every.append(z)
    return misses(every)


def short(random: np.random.Generator) -> bool:
    print(
        f"| A²σ₁ | v | σ₂ / σ₁ | length / A²σ² | larger σ estimated, of {POOLS} | bias | SE |"
        " coverage | coverage of the smaller σ |" + "\n" + "|--:" * 9 + "|"
    )
    every = []
    for A, v, *sigma in SHORT:
        for relaxations in (1, 2, 4, 8, 16):
            points = int(relaxations * (A * max(sigma)) ** 2)
            count = 60000 // points
            pools = lay(random, POOLS * count, points, 1, A, v, sigma).reshape(POOLS, count, points, 2)
            results = [calibrate(list(pool), v) for pool in pools]
            wider = 1 + int(sigma[1] > sigma[0])
            cells, z = judged(results, f"sigma{wider}_drift", f"sigma{wider}_se", max(sigma))
            other = judged(results, f"sigma{3 - wider}_drift", f"sigma{3 - wider}_se", min(sigma))
            setting = f"{A * A * sigma[0]:.2g} | {v} | {sigma[1] / sigma[0]:.2g} | {relaxations}"
            print(f"| {setting} | {cells} | {other[0].rpartition('|')[2]} |", flush=True)
            every += [z, other[1]]
    return misses(every)


def turned(random: np.random.Generator) -> bool:
    print(
        f"| true φ | fibers per pool | origin | φ reported, of {POOLS} | SE of φ | coverage of φ | coverage of σ₁ |"
        " coverage of σ₂ | given origin rejected |"
    )
    print("|--:|--:|---" + "|--:" * 6 + "|")
    every = []
    for A, v, sigma1, sigma2, phi, count, points in TURNED:
        pools = lay(random, POOLS * count, points, 1, A, v, (sigma1, sigma2), phi).reshape(POOLS, count, points, 2)
        for options in ({}, {"origin": (0, 0)}):
            results = [calibrate(list(pool), v, **options) for pool in pools]
            found, errors = column(results, "phi"), column(results, "phi_se")
            # Past 45 degrees, the two ranges change their names.
            is_swapped = np.abs(found - phi) > 45
            z = [((found - phi + 45) % 90 - 45) / errors]
            for i, own, other in ((1, sigma1, sigma2), (2, sigma2, sigma1)):
                z.append(judged(results, f"sigma{i}_drift", f"sigma{i}_se", np.where(is_swapped, other, own))[1])
            held = [f"{np.sum(np.abs(one) < 1.96) / n:.0%}" if (n := np.sum(~np.isnan(one))) else "" for one in z]
            blamed = sum(any("contradict a nozzle" in note for note in one.notes) for one in results)
            size = f"{np.nanmedian(errors):.1f}°" if held[0] else ""
            origin = "given" if options else "fitted"
            print(
                f"| {phi}° | {count} | {origin} | {np.sum(~np.isnan(found))} | {size} | {' | '.join(held)} | {blamed} |"
            )
            every += z
    return misses(every)


def belt(random: np.random.Generator) -> bool:
    print(f"| v | length / A²σ₁² | v given too high by | warned, of {POOLS} | σ₁ estimated | bias | SE | coverage |")
    print("|--:" * 8 + "|")
    every = []
    for A, v, sigma1, sigma2, points in LONG:
        fibers = lay(random, POOLS, points, 1, A, v, (sigma1, sigma2))
        # In standard errors of the slope of xi1.
        unit = sigma1 * np.sqrt(24 * ((A * sigma1) ** 2 + 2 / A**2) / points**3)
        for error in (0, 2, -3, 4, 6, 10):
            results = [calibrate([fiber], v + error * unit) for fiber in fibers]
            warned = sum(any("mean travel" in note for note in one.notes) for one in results)
            cells, z = judged(results, "sigma1_drift", "sigma1_se", sigma1)
            print(f"| {v} | {points / (A * sigma1) ** 2:.0f} | {error * unit / v:+.1%} | {warned} | {cells} |")
            every.append(z)
    return misses(every)


if __name__ == "__main__":
    checks = {"smoothed": smoothed, "short": short, "turned": turned, "belt": belt}
    sys.exit(int(any([checks[name](np.random.default_rng(32)) for name in sys.argv[1:] or checks])))
