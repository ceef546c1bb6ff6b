"""Usage: write_seeds.py DIR. Starts the fuzzer's corpus from the integration tests' files, cut short."""

import io
import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "integration"))

import test_arrays
import test_clocks
import test_instruments
import test_tracks
import test_trajectories as moving
from driver import ROOT, walk
from test_bad_tables import BAD, npy
from test_estimate import STAMPS, X
from test_table_spellings import BYTES
from tracks import cube
from webs import LINE_STUDY


def short(lines):
    """The start, and what stands around each line of text further down."""
    marks = [n for n, line in enumerate(lines) if line[:1].isalpha() or line[:1] in "#&"]
    near = {n + step for n in marks[:40] for step in range(-3, 4)} | set(range(25))
    return "".join(f"{line}\n" for n, line in enumerate(lines) if n in near).encode()


def npz(save):
    save(buffer := io.BytesIO(), t=np.arange(20) / 4, x=X[:20], fs=4)
    return buffer.getvalue()


def stamped(stamps):
    return "".join(f"{t},{x:.2f}\n" for t, x in zip(["date", *stamps[:50]], X, strict=False)).encode()


tables = [content[:1200].rpartition(b"\n")[0] for content in [*BYTES.values(), *(bad for bad, _ in BAD.values())]]
tables += [stamped(case[0]) for case in [*STAMPS.values(), *test_clocks.STAMPS.values()]]
tables += [stamped([day for day in test_clocks.DAYS[:70] if day.dayofweek < 5])]
tables += [short(case[0]) for case in [*test_instruments.FILES.values(), *test_tracks.LAYOUTS.values()]]
tables += [short(test_clocks.restarted("#! FIELDS time x")), short([*test_instruments.CURVE[:9], "&"] * 3)]
few = cube(5, 3).round(2)
lattice = 'Lattice="3 0 0 1 4 0 0 0 5" Properties=species:S:1:pos:R:3 Time={t} pbc="T T F"'
movies = [moving.xyz(few, comment) for comment in ("", "i = {n}, time = {t}", lattice)]
movies += [
    [moving.dump_frame(n, edges, style, np.c_[x, x][:, : len(style.split())] // 1) for n, x in enumerate(few)]
    for edges in (moving.STRAIGHT, moving.TILTED)
    for style in ("x y z", "xs ys zs ix iy iz", "xu yu")
]
tables += ["".join(f"{line}\n" for frame in movie for line in frame).encode() for movie in movies]
tables += [npy(array) for array in (X[:60].reshape(-1, 2), few, few.T.copy().T, test_arrays.records()[:12])]
tables += [npz(np.savez), npz(np.savez_compressed)]
# The first byte is four times the options of read_as_tracks, plus 2; or 1 for a fiber, or 0 for a study file.
seeds = [bytes([choice]) + content for content in tables for choice in (1, 2, 6, 10, 14, 170)]
# Rows past the first thousand take the fast lane.
seeds += [b"\16" + row * 1000 + end for row in (b"1,2\n", b"1 2\n", b"1;2\n") for end in (row * 9, b"-1.5e3,2\n")]
seeds += [b"\0" + path.read_bytes() for path in ROOT.glob("config/*.ini")]
MODELS = [
    "dx = if(x < 0, -x^3, a * tanh(x)) * dt + sqrt(abs(x)) * dW1 - dW2\n  + t * dW\nstart.x = normal(0, a)",
    "let.f = atan2(y, x) * dt\ndx = f + dy\ndy = (x != a) * dW\nobserve = hypot(x, y)\ntruth = i0(a)**-2.5e0",
    "dx = -x * dt + x * dW + a * dN1\nrate.N1 = x^2\nwall.x = -inf, 2 * a\ncalculus = stratonovich\n[measure]\n"
    "m = mean(x^2) - last(x * t)\nc = over_time(x > 0 and t < 1)\nh = histogram(x, -pi, 1, 9)",
    "dx = dW\ndn = dJ\nrate.J = a\nstop = x > 1 or (n == 2 and abs(x) <= a)\n[measure]\n"
    "h = histogram(last(t), 0, 5, 50)\n[path]\nensemble = 1e3\nsamples = 9\n[analysis]\nestimate = no",
]
seeds += [f"\0[study]\nmodel = custom\n[model]\n{model}\n[grid]\na = 1, 2\n".encode() for model in MODELS]
KEYS = [
    "[design]\nmethod = lhs\npoints = 4\n[grid]\nA = log_between(0.5, 5)\nv = between(0, 0.4)\nsigma = 1, 2",
    "[design]\nmethod = list\n[points]\nA = 1, 2\nv = 0.1, 0.2\n[until]\nA_corrected = 1%\nmax_replicates = 40",
    "[grid]\nA = 1, 2\n[path]\ndt = 0.01 / A^2\nscheme = euler, exponential\n[analysis]\nk_max = 10, 20",
    LINE_STUDY + "rows = 2\nwidth = 4 cm\ncv_sizes = 4, 8 mm\n",
]
seeds += [f"\0{keys}\n".encode() for keys in KEYS]
# From 251 on, the first byte is the kind of read_typed.
times = np.random.default_rng(1).exponential(size=120).cumsum()
series = "time (s),x,y\n" + "".join(f"{t:.3f},{x:.2f},{y:.2f}\n" for t, x, y in zip(times, X, X[200:], strict=False))
OPTIONS = [
    "column=x\nunit=nm\nreport-in=um2/s\nscale=long-time\ndetails=",
    "columns=x,y\npixel-size=0.122um\nbox=3,0\nk-max=9\nindicator=variance",
    "column=2\ntime-column=none\ndt=1/24s\nby-state=\nperiod=2pi\nties=strict",
    "column=3\nvelocity=\nunit=m/s",
    "column=3\nincrements=\nlog=",
    "columns=2,3\nlon-lat=\nremove-drift=\nturns-back=track",
]
seeds += [b"\373" + f"{flags}\0{series}".encode() for flags in OPTIONS]
fiber = "x,y\n" + "".join(f"{z.real:.2f},{z.imag:.2f}\n" for z in np.cumsum(np.exp(0.4j * walk(400)) - 0.1))
for flags in ("v=0.1\npixel-size=0.2mm\ndt=200um\norigin=0,0", "v=0\nunit=mm", "v=0.1\nframe=nozzle"):
    seeds.append(b"\374" + f"{flags}\0{fiber}".encode())
seeds += [b"\375A;web.spacing;scheme\n1,5;2 mm;euler\n2;3 mm;exponential\n", b"\376**/{T}K/[a-z]*/{n}.c?v"]
seeds += [b"\377log(result.D / grid.A^2) * (verdict == ok)"]
for number, seed in enumerate(seeds):
    Path(sys.argv[1], f"seed-{number}").write_bytes(seed)
