"""`estimate` on the trajectories of simulations, and on a real run of LAMMPS."""

import gzip
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

from driver import Z_LIMIT, as_json, check_refusal, execute, monorun, write
from tracks import cube, dump_frame, naive_of_cube, wrap, write_frames

PATHS = cube()
STRAIGHT = np.diag([3.0, 4.0, 5.0])
TILTED = np.array([[4.0, 0, 0], [1.5, 4, 0], [-1, 1.25, 5]])
ORDERS = [np.random.default_rng(n).permutation(12) for n in range(60)]


def check(result, paths=PATHS, dt=0.5):
    # Wrapping and unwrapping round each of the positions, which are below 30, a few times.
    assert result["A_naive"] == pytest.approx(naive_of_cube(paths, dt), rel=1e-12)
    assert (result["tracks"], result["dt"]) == (paths.shape[1], dt)


def estimate(name, *flags):
    return as_json("estimate", name, "--dt", 0.5, *flags)


def dump(edges=STRAIGHT, style="x y z", paths=PATHS):
    inside, shares, images = wrap(paths, edges)
    values = {
        "x y z": inside,
        "xs ys zs": shares,
        "xu yu zu": paths,
        "xsu ysu zsu": shares + images,
        "x y z ix iy iz": np.dstack([inside, images]),
        "iz iy ix xs ys zs": np.dstack([images[..., ::-1], shares]),
    }[style]
    return [dump_frame(100 * n, edges, style, values[n], ORDERS[n]) for n in range(len(paths))]


@pytest.mark.parametrize("edges", [STRAIGHT, TILTED], ids=["straight", "tilted"])
@pytest.mark.parametrize(
    "style", ["x y z", "xs ys zs", "xu yu zu", "xsu ysu zsu", "x y z ix iy iz", "iz iy ix xs ys zs"]
)
def test_dumps(style, edges):
    check(estimate(write_frames("dump", dump(edges, style))))


def test_a_dump_may_be_gzipped_restarted_and_chosen_from():
    frames = dump()
    abandoned = dump(paths=PATHS + 1.3)[25:35]
    Path("dump.gz").write_bytes(
        gzip.compress(Path(write_frames("dump", frames[:25] + abandoned + frames[25:40] + frames[39:])).read_bytes())
    )
    result = estimate("dump.gz")
    check(result)
    assert any("restart" in note and "10 earlier" in note for note in result["notes"])
    check(estimate("dump.gz", "--types", 2, "--columns", "x,z"), PATHS[:, 1::2, ::2])
    check_refusal(monorun("estimate", "dump", "--dt", 1, "--types", 3, code=2), "no type '3'", "1, 2")
    check_refusal(monorun("estimate", "dump", code=2), "--dt")
    lost = PATHS.copy()
    lost[20] = np.nan
    check(estimate(write_frames("dump", frames[:20] + frames[21:])), lost)
    assert estimate(write_frames("dump", frames + frames))["tracks"] == 24


def test_a_flat_dump_with_times_and_units():
    flat = PATHS * [1, 1, 0]
    frames = [["ITEM: TIME", f"{n / 2}", *frame] for n, frame in enumerate(dump(paths=flat))]
    result = as_json("estimate", write_frames("dump", [["ITEM: UNITS", "metal"], *frames]))
    check(result, flat[..., :2])
    assert result["D_unit"] == "Å²/ps"


@pytest.mark.parametrize("style", ["x y z", "xu yu zu", "x y z ix iy iz"])
def test_a_barostat_adds_nothing(style):
    """Far from the first box, its breathing would move an unwrapped atom by more than its own steps."""
    rng = np.random.default_rng(3)
    lengths = 4 * (1 + 0.01 * rng.normal(size=60))
    inside, images, frames, steps = PATHS[0] % 4, np.full((12, 3), 50), [], []
    for n, length in enumerate(lengths):
        moved = inside * length / lengths[max(n - 1, 0)] + rng.normal(0, 0.3, (12, 3))
        steps.append(moved - inside)
        images, inside = images + moved // length, moved % length
        values = {"x y z": inside, "xu yu zu": inside + images * length}.get(style, np.hstack([inside, images]))
        frames.append(dump_frame(n, np.eye(3) * length, style, values))
    check(estimate(write_frames("dump", frames)), np.cumsum(steps, axis=0))


def test_steps_near_half_a_box_are_not_ok():
    result = estimate(write_frames("dump", dump(paths=cube(size=1))))
    assert (result["verdict"], result["cause"]) == ("marginal", "wrapped")
    assert any("half a box" in note for note in result["notes"])
    frames = [dump_frame(n, np.eye(3), "x y z", x, boundary="ff ss fm") for n, x in enumerate(PATHS)]
    check(estimate(write_frames("dump", frames)))


def xyz(paths, comment, row="{e} {x} {y} {z}"):
    return [
        [str(len(frame)), comment.format(n=n, t=n / 2)]
        + [row.format(e="OH"[i % 2], x=x, y=y, z=z) for i, (x, y, z) in enumerate(frame)]
        for n, frame in enumerate(paths)
    ]


def test_xyz():
    check(estimate(write_frames("a.xyz", xyz(PATHS, "")), "--types", "O"), PATHS[:, ::2])
    check(estimate(write_frames("a.xyz", xyz(PATHS, "Atoms. Timestep: {n}0", "1 {x} {y} {z}"))))
    check(as_json("estimate", write_frames("a.xyz", xyz(PATHS, " i = {n}, time = {t:.3f}, E = -1.5"))))
    write_frames("a.xyz", xyz(wrap(PATHS, STRAIGHT)[0], "water"))
    check(estimate("a.xyz", "--box", "3,4,5"))
    result = estimate("a.xyz")
    assert result["verdict"] != "ok"
    assert any("--box" in note for note in result["notes"])


def test_extended_xyz():
    comment = 'Lattice="{}" Properties=species:S:1:charge:R:1:pos:R:3 Time={{t}} pbc="T T T"'
    row = "{e} 0.5 {x} {y} {z}"
    tilted = comment.format(" ".join(map(str, TILTED.ravel())))
    check(as_json("estimate", write_frames("a.xyz", xyz(wrap(PATHS, TILTED)[0], tilted, row))))
    # Steps of more than half a box show only in unwrapped positions.
    check(as_json("estimate", write_frames("a.xyz", xyz(PATHS * 10, tilted, row))), PATHS * 10)


@pytest.mark.parametrize("kind", ["wrapped", "images", "changing", "ids"])
def test_h5md(kind):
    edges = STRAIGHT if kind == "wrapped" else TILTED
    paths = PATHS * (10 if kind == "images" else 1)
    inside, _, images = wrap(paths, edges)
    with h5py.File("a.h5", "w") as file:
        file.create_group("h5md").attrs["version"] = [1, 1]
        file["observables/energy/value"] = np.ones(60)
        group = file.create_group("particles/all")
        group.create_group("box").attrs["boundary"] = np.array(["periodic"] * 3, dtype="S8")
        if kind == "changing":
            group["box/edges/value"] = np.tile(edges, (60, 1, 1))
        else:
            group["box/edges"] = np.diag(edges) if kind == "wrapped" else edges
        if kind == "images":
            group["image/value"] = images
        if kind == "ids":
            group["id/value"] = ORDERS
            inside = np.array([frame[order] for frame, order in zip(inside, ORDERS, strict=True)])
        group["species"] = (ORDERS[0] if kind == "ids" else np.arange(12)) % 2
        group.create_dataset("position/value", data=inside, chunks=(7, 12, 3), compression="gzip").attrs["unit"] = "nm"
        group["position/step"] = 10 if kind == "changing" else np.arange(60) * 10
        group["position/time"] = 0.5 if kind == "changing" else np.arange(60) / 2
        group["position/time"].attrs["unit"] = "ps"
    result = as_json("estimate", "a.h5")
    check(result, paths)
    assert (result["format"], result["A_unit"]) == ("H5MD", "nm/√ps")
    check(as_json("estimate", "a.h5", "--types", 1), paths[:, 1::2])


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_arrays(dimensions):
    paths = PATHS[..., :dimensions].astype("f4")
    paths[7, 3] = np.nan
    np.save("c", paths)
    np.save("f", np.asfortranarray(paths.astype(">f8")))
    np.savez_compressed("z", paths=paths, dt=0.5)
    with h5py.File("a.h5", "w") as file:
        file["run/paths"] = paths
    for name in ("c.npy", "f.npy", "a.h5"):
        check(estimate(name), paths.astype(float))
    check(as_json("estimate", "z.npz"), paths.astype(float))
    np.save("turned", cube(60, 40).swapaxes(0, 1))
    assert any("swapaxes" in note for note in estimate("turned.npy")["notes"])


def replaced(frames, frame, line, *new):
    return [*frames[:frame], [*frames[frame][:line], *new, *frames[frame][line + 1 :]], *frames[frame + 1 :]]


DUMP, XYZ = dump(), xyz(PATHS, "")
BAD = {
    "cut_at_the_end": ([*DUMP[:-1], DUMP[-1][:-3]], ["line 1257", "frame 60 is cut short"]),
    "cut_inside": (replaced(DUMP, 2, 20), ["line 63", "cut short"]),
    "cut_in_a_line": (replaced(DUMP, 59, 20, "3 1 0.5"), ["line 1260", "cut short"]),
    "fewer_atoms": (replaced(DUMP, 2, 3, "11"), ["line 46", "from 12 to 11"]),
    "atom_twice": (replaced(DUMP, 1, 10, DUMP[1][9]), ["line 32", "twice"]),
    "new_atom": (replaced(DUMP, 1, 10, "99 1 1 1 1"), ["line 32", "atom 99"]),
    "blown_up": (replaced(DUMP, 1, 10, "1 1 -nan 1 1"), ["line 32", "no finite number"]),
    "no_positions": (replaced(DUMP, 0, 8, "ITEM: ATOMS id type vx vy vz"), ["line 9", "no positions"]),
    "one_frame": (DUMP[:1], ["only 1 frame"]),
    "too_many_atoms": (replaced(DUMP, 0, 3, "20000000"), ["limit"]),
    "xyz_cut": (replaced(XYZ, 1, 5), ["line 28", "cut short"]),
    "xyz_fewer_atoms": (replaced(XYZ, 1, 0, "11"), ["line 15", "from 12 to 11"]),
}


@pytest.mark.parametrize("case", BAD)
def test_a_bad_trajectory_is_refused(case):
    frames, parts = BAD[case]
    check_refusal(monorun("estimate", write_frames("data", frames), "--dt", 1, code=2), "data", *parts)


LIQUID = """\
units lj
lattice fcc 0.8442
region box block 0 4 0 4 0 4
create_box 1 box
create_atoms 1 box
mass 1 1
velocity all create 2.5 7 mom yes
pair_style lj/cut 2.5
pair_coeff 1 1 1 1
neigh_modify delay 0 every 1
fix 1 all nve
run 1000
reset_timestep 0
compute msd all msd
thermo_style custom step time c_msd[4]
thermo 20
dump 1 all atom 20 scaled.dump
dump 2 all custom 20 wrapped.dump id type x y z
dump 3 all custom 20 unwrapped.dump id xu yu zu
run 6000
"""


@pytest.mark.skipif(not shutil.which("lmp"), reason="needs LAMMPS")
def test_a_liquid_gives_the_D_of_lammps():
    execute(["lmp", "-in", write("in.lj", [LIQUID]), "-screen", "none"])
    table = Path("log.lammps").read_text().rpartition("c_msd[4]")[2].partition("Loop time")[0]
    _, time, msd = np.loadtxt(table.splitlines()).T
    result, scaled, unwrapped = (
        as_json("estimate", f"{name}.dump", "--dt", 0.1, "--scale", "coarsest", "--k-max", 149)
        for name in ("wrapped", "scaled", "unwrapped")
    )
    assert (result["tracks"], result["verdict"], result["anisotropic"], result["mixed_tracks"]) == (256, "ok", 0, 0)
    # The dumps have six digits.
    assert [scaled["A_naive"], unwrapped["A_naive"]] == pytest.approx([result["A_naive"]] * 2, rel=1e-4)
    # From one origin, the mean of 768 squared displacements has the relative error sqrt(2 / 768).
    D = (msd[-1] - msd[10]) / (time[-1] - time[10]) / 6
    assert abs(result["D"] - D) < Z_LIMIT * np.hypot(D * np.sqrt(2 / 768), result["D_se"])
    # A line through the displacements from all origins is far surer, and rests on nearly the same lags as ours.
    V = np.array(unwrapped["A_hat"]) ** 2 * np.arange(1, 150)
    assert abs(result["D"] - (V[19] - V[9]) / 20) < Z_LIMIT * result["D_se"]
    check_refusal(monorun("estimate", "log.lammps", "--column", "c_msd[4]", code=2), "mean squared displacement")
