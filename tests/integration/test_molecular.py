"""Trajectories that MDAnalysis and ASE read, from the programs that write them."""

import os
import shutil
from itertools import pairwise
from pathlib import Path

import ase
import ase.io
import MDAnalysis
import numpy as np
import pytest

import monorun as module
from batches import batch, write_walk
from driver import Z_LIMIT, as_json, check_refusal, codes, computed, monorun, rows
from tracks import cube, naive_of_cube, wrap
from water import gmx, results_of_gmx_msd, simulate_water

pytestmark = pytest.mark.filterwarnings("ignore")
EDGES = np.array([[16.0, 0, 0], [4, 15, 0], [-3, 5, 17]])
PATHS = cube(40, 12, size=0.8)


@pytest.fixture(scope="module")
def water(tmp_path_factory):
    folder = tmp_path_factory.mktemp("water")
    simulate_water(folder, 100)
    return folder


def of_water(water, *words, name="md.xtc"):
    return as_json("estimate", water / name, "--report-in=cm2/s", *words)


def universe_of(count, **attributes):
    universe = MDAnalysis.Universe.empty(count, trajectory=True)
    for name, values in attributes.items():
        universe.add_TopologyAttr(name, values)
    return universe


def write_trajectory(name, paths=PATHS, edges=EDGES, universe=None, **options):
    """Wrapped into the box, with frames 0.5 ps apart."""
    universe = universe or universe_of(paths.shape[1], names=["AR"] * paths.shape[1])
    universe.trajectory.ts.triclinic_dimensions = edges
    with MDAnalysis.Writer(name, paths.shape[1], multiframe=True, **options) as writer:
        for frame, positions in enumerate(paths):
            universe.atoms.positions = positions if edges is None else wrap(positions, edges)[0]
            universe.trajectory.ts.time, universe.trajectory.ts.data["step"] = 0.5 * frame, 250 * frame
            writer.write(universe.atoms)
    return name


def check_steps(result, paths=PATHS, dt=0.5):
    # The coarsest format rounds to 0.01 Å, which moves a step of 0.8 Å by 0.5%, and the mean of 1,000 by 0.02%.
    to_angstroms = {"nm": 10, "Å": 1}[result["unit"]]
    assert result["dt"] == pytest.approx(dt, rel=1e-6)
    assert to_angstroms * result["A_naive"] == pytest.approx(naive_of_cube(paths, dt), rel=1e-3)


def test_water_has_the_D_of_gmx_msd(water):
    before = set(water.iterdir())
    result = of_water(water, "--topology", water / "md.tpr", "--molecules")
    assert set(water.iterdir()) == before
    assert (result["verdict"], result["D_unit"], result["dt"]) == ("ok", "cm²/s", pytest.approx(1e-13))
    D, msd = results_of_gmx_msd(water)
    # The slope of a mean squared displacement over most of a run scatters by about sqrt(2 / n), for n paths in one
    # dimension. The error that GROMACS states is too rough: it compares the two halves of its fit.
    assert abs(result["D"] - D) < 3 * np.hypot(result["D_se"], D * np.sqrt(2 / (3 * result["tracks"])))
    assert result["D_se"] < 0.1 * D
    # GROMACS takes every tenth origin, which leaves 100 * 639 independent squares at 1 ps, good to 0.6%.
    assert 3e14 * result["msd"][9] == pytest.approx(msd[1], rel=Z_LIMIT * 0.006)
    universe = MDAnalysis.Universe(water / "md.tpr", str(shutil.copy(water / "md.xtc", ".")))
    by_file = module.estimate(water / "md.xtc", topology=water / "md.tpr", molecules=True, report_in="cm2/s")
    assert result["D"] == by_file.D
    # In Å and single precision, each position is rounded by 1e-7 of itself.
    assert pytest.approx(result["D"], rel=1e-4) == module.estimate(universe, molecules=True, report_in="cm2/s").D


def test_atoms_of_one_molecule_are_never_ok(water):
    for words in ([], ["--topology", water / "md.gro"], ["--topology", water / "md.tpr", "--types=H"]):
        result = of_water(water, *words)
        assert result["verdict"] != "ok" and "bonded_atoms_pooled" in codes(result)
        assert ("types_pooled" in codes(result)) == ("--types=H" not in words)
    oxygen = of_water(water, "--topology", water / "md.gro", "--types=O")
    assert oxygen["verdict"] == "ok" and not {"bonded_atoms_pooled", "types_pooled"} & set(codes(oxygen))
    assert of_water(water, "--topology", water / "md.tpr", "--select=name OW")["D"] == oxygen["D"]
    centres = of_water(water, "--topology", water / "md.gro", "--types=HW1", "--molecules")
    assert "molecules_by_residue" in codes(centres)
    assert abs(centres["D"] - oxygen["D"]) < oxygen["D_se"]


@pytest.mark.parametrize("name", ["water.gro", "water.pdb", "water.trr", "joined.xtc"])
def test_what_gromacs_converts_has_the_same_steps(water, name):
    gmx(".", f"trjconv -f {water}/md.xtc -s {water}/md.tpr -e 2 -o first.xtc", "0\n")
    if name == "joined.xtc":  # whose steps start again
        gmx(".", "trjcat -f first.xtc first.xtc -settime -o joined.xtc", "0\n2.1\n")
        result = as_json("estimate", name, "--topology", water / "md.gro", "--types=O")
        assert (result["samples"] / result["tracks"], result["dt"]) == (42, pytest.approx(0.1, rel=1e-6))
        return
    gmx(".", f"trjconv -f first.xtc -s {water}/md.tpr -o {name}", "0\n")
    words = ["--topology", water / "md.tpr", "--types=O", "--report-in=A2/ps"]
    result, expected = (as_json("estimate", own, *words) for own in (name, "first.xtc"))
    assert (result["dt"], result["A_naive"]) == pytest.approx((0.1, expected["A_naive"]), rel=1e-5)


@pytest.mark.parametrize(("name", "options"), [("a.xtc", {}), ("a.dcd", {"dt": 0.5}), ("a.ncdf", {})])
def test_each_frame_has_its_time_its_box_and_its_unit(name, options):
    os.rename(write_trajectory(name, **options), "it's no name")
    check_steps(as_json("estimate", "it's no name"))


def test_a_file_without_a_box_or_without_times():
    check_steps(as_json("estimate", write_trajectory("open.xtc", edges=None)))
    write_trajectory("a.pdb")
    write_trajectory("vmd.dcd", dt=0.04888821)  # one AKMA unit
    write_trajectory("default.dcd")
    universe = MDAnalysis.Universe("a.pdb")
    for name in ("counted.xtc", "counted.ncdf"):
        universe.atoms.write(name, frames="all")
    for name in ("a.pdb", "vmd.dcd", "default.dcd", "counted.xtc", "counted.ncdf"):
        check_refusal(monorun("estimate", name, code=2), "--dt")
    check_steps(as_json("estimate", "a.pdb", "--dt=0.5ps"))
    Path("vmd.pdb").write_text(Path("a.pdb").read_text().replace("ENDMDL", "END").replace("MODEL", "REMARK"))
    check_steps(as_json("estimate", "vmd.pdb", "--dt=0.5ps"))
    universe = MDAnalysis.Universe("a.pdb", "vmd.dcd")
    chain, in_memory = MDAnalysis.Universe("a.pdb", ["vmd.dcd"] * 2), MDAnalysis.Universe("vmd.dcd", in_memory=True)
    for own in (universe, chain, in_memory):
        with pytest.raises(ValueError, match="dt="):
            module.estimate(own)
    check_steps(module.estimate(in_memory, "0.5ps").to_dict())
    universe.trajectory[3]
    check_steps(module.estimate(universe.atoms[:5], "0.5ps").to_dict(), PATHS[:, :5])
    assert universe.trajectory.frame == 3


def test_ase():
    frames = [ase.Atoms("Li8O4", wrap(x, EDGES)[0], cell=EDGES, pbc=True) for x in PATHS]
    ase.io.write("XDATCAR", frames)
    result = as_json("estimate", "XDATCAR", "--dt=0.5ps")
    assert result["verdict"] != "ok" and "Li (8), O (4)" in result["notes"][0]
    check_steps(as_json("estimate", "XDATCAR", "--dt=0.5ps", "--types=Li"), PATHS[:, :8])
    Path("XDATCAR.cut").write_text(Path("XDATCAR").read_text()[:-100])
    check_steps(as_json("estimate", "XDATCAR.cut", "--dt=0.5ps"), PATHS[:-1])
    for data in (frames, ase.io.iread("XDATCAR")):
        check_steps(module.estimate(data, "0.5ps", select="name O").to_dict(), PATHS[:, 8:])
    with pytest.raises(ValueError, match="one frame"):
        module.estimate(frames[0], 1)


def test_calcium_is_no_carbon():
    universe = MDAnalysis.Universe.empty(12, 12, atom_resindex=range(12), trajectory=True)
    for name, values in {"names": ["CA"] * 12, "resnames": ["ALA"] * 8 + ["CA"] * 4, "resids": range(1, 13)}.items():
        universe.add_TopologyAttr(name, list(values))
    write_trajectory("a.xtc", universe=universe)
    universe.atoms.write("a.gro")
    for wanted, atoms in [("Ca", np.s_[8:]), ("C", np.s_[:8])]:
        check_steps(module.estimate("a.xtc", topology="a.gro", types=wanted).to_dict(), PATHS[:, atoms])


def test_molecules_that_are_longer_than_the_box_are_made_whole():
    random = np.random.default_rng(1)
    beads, masses = 12, random.uniform(1, 30, 12)
    order = random.permutation(beads)  # in which the chain runs through the atoms
    shapes = np.zeros((40, 12, beads, 3))
    shapes[:, :, order] = np.cumsum(random.normal([2, 0, 0], 0.5, shapes.shape), axis=2)
    atoms = PATHS[:, :, None] + shapes - np.average(shapes, axis=2, weights=masses)[:, :, None]
    bonds = [(beads * i + a, beads * i + b) for i in range(12) for a, b in pairwise(order)]
    universe = universe_of(12 * beads, names=["C"] * 12 * beads, masses=np.tile(masses, 12), bonds=bonds)
    write_trajectory("chains.trr", atoms.reshape(40, -1, 3), universe=universe)
    check_steps(module.estimate(universe.load_new("chains.trr"), molecules=True).to_dict())


def test_a_file_that_is_cut_off_is_read_up_to_there():
    whole = Path(write_trajectory("a.xtc")).read_bytes()
    Path("a.xtc").write_bytes(whole[:-20])
    result = as_json("estimate", "a.xtc")
    assert "unreadable_frames" in codes(result)
    check_steps(result, PATHS[:-1])
    Path("a.xtc").write_bytes(whole[:30])
    check_refusal(monorun("estimate", "a.xtc", code=2), "a.xtc")
    check_refusal(monorun("estimate", "-", input=whole.decode("latin-1"), encoding="latin-1", code=2), "plain file")


def test_a_wrong_choice_is_refused_with_its_mend(water):
    write_trajectory("a.xtc")
    write_walk("a.csv")
    topology = ["--topology", water / "md.tpr"]
    for words, part in [
        (["a.xtc", "--molecules"], "--topology md.tpr"),
        (["a.xtc", "--select=name OW"], "--topology md.tpr"),
        (["a.xtc", *topology], "a frame has 12"),
        (["a.xtc", "--topology=a.csv"], "--topology can't be read"),
        (["a.xtc", "--topology=none.tpr"], "Cannot read none.tpr"),
        (["a.csv", "--dt=1", "--molecules"], "is for XTC"),
        ([water / "md.xtc", *topology, "--select=nome OW"], "no selection"),
        ([water / "md.xtc", *topology, "--select=name X"], "O in SOL"),
        ([water / "md.xtc", *topology, "--types=Na"], "HW1"),
    ]:
        check_refusal(monorun("estimate", *words, code=2), part)


def test_a_batch_finds_each_topology_and_tries_again_once_the_library_is_there():
    for i in (1, 2):
        Path(f"runs/{i}").mkdir(parents=True)
        universe = universe_of(12, names=["AR"] * 4 * i + ["NE"] * (12 - 4 * i))
        write_trajectory(f"runs/{i}/md.xtc", universe=universe)
        universe.atoms.write(f"runs/{i}/md.gro")
    Path("hidden").mkdir()
    for name in ("MDAnalysis", "ase"):
        Path(f"hidden/{name}.py").write_text("raise ImportError")
    without = {"env": {"PYTHONPATH": str(Path("hidden").absolute()), "MONORUN_PYTHON": "/usr/bin/python3"}}
    check_refusal(monorun("estimate", "runs/1/md.xtc", code=2, **without), "\n  sudo apt install python3-mdanalysis")
    write_walk("a.csv")
    monorun("estimate", "a.csv", "--dt=1", **without)
    words = ["runs/*/*.xtc", "--topology=.gro", "--types=AR"]
    assert "apt install" in batch(*words, **without).stdout
    batch(*words, ranks=2)
    assert [row["tracks"] for row in rows("out/estimates.csv")] == ["4", "8"]
    shutil.copy("runs/2/md.gro", "runs/1")
    assert computed(batch(*words)) == 1
