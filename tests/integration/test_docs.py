"""Every command in the README and the docs runs, on files that are made here."""

import gzip
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

import h5py
import MDAnalysis
import numpy as np
import pandas
import pytest
from PIL import Image

from batches import write_cells
from driver import MONORUN, ROOT, Z_LIMIT, execute, paths_done, run, wait_until, walk, write
from monorun import open_study
from private_slurm import private_slurm
from tracks import cube, dump_frame, short_tracks, write_frames
from water import simulate_water

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
ON_PATH = {"PATH": f"{Path(MONORUN).parent}:{Path(sys.executable).parent}:{os.environ['PATH']}"}
# Commands that need a build or a cluster of their own, by how they start.
RUN_ELSEWHERE = {
    "cmake": "test_install.py",
    "cpack": "test_install.py",
    "pip": "test_wheel.py",
    "scripts/quickstart.sh": "test_install.py",
    "sbatch": "below",
    "scripts/test.sh": "is what runs this",
    "scripts/benchmark.sh": "takes too long",
    "scripts/validate.sh": "takes hours",
    "sudo apt-get install ./build": "would change this machine, so test_install.py unpacks the package",
    "spack": "needs Spack and the internet",
    "mkdir -p results/sweep && lfs": "needs Lustre",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def commands_of(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", "").splitlines()
    in_table = re.findall(r"\| `(monorun [^`]*\.(?:csv|ini)[^`]*)` \|", page.read_text())
    return [line for line in in_table + lines if line and not line.startswith("#")]


def write_listings(page):
    """The files that a page tells its reader to save: the blocks whose first line is a comment with a file's name."""
    for block in blocks(page, "(?:ini|python)"):
        if name := re.match(r"# (\w+\.(?:ini|py))\n", block):
            Path(name[1]).write_text(block)


def write_measurements():
    x = walk(20000)
    write("trace.csv", ["x", *map(str, x)])
    write("COLVAR", ["#! FIELDS time phi psi", *(f"{n / 2} 0 {value}" for n, value in enumerate(x))])
    prices = pandas.DataFrame({"date": pandas.date_range("1970-01-01", periods=len(x)), "close": np.exp(x / 100)})
    prices.to_csv("prices.csv.gz", index=False)
    times = pandas.Timestamp("2024-03-01 09:30") + pandas.to_timedelta(np.cumsum(np.diff(x) ** 2).round(3), "s")
    pandas.DataFrame({"time": times, "price": np.exp(x[1:] / 1000)}).to_csv("trades.csv", index=False)
    for name, columns in {
        "returns.csv": {"r": np.diff(x)},
        "velocity.csv": {"vx": x[20:] - x[:-20]},
        "collar.csv": {"lat": 60 + x / 1e4, "lon": x[::-1] / 1e4},
    }.items():
        pandas.DataFrame(columns).rename_axis("time").to_csv(name)
    with h5py.File("run.h5", "w") as file:
        file["traj/x"], file["traj/t"] = x, 0.1 * np.arange(len(x))
    for i in (1, 2):
        write(f"run-{i}.xvg", ['@ title "x"', *(f"{n / 10} {value}" for n, value in enumerate(walk(2000, i)))])
    tracks = pandas.DataFrame(short_tracks(), columns=["particle", "frame", "x", "y"])
    for name in ("tracks.csv", "linked.csv"):
        tracks.to_csv(name, index=False)
    spots = tracks.set_axis(["TRACK_ID", "FRAME", "POSITION_X", "POSITION_Y"], axis=1)
    spots.assign(POSITION_T=0.5 * spots.FRAME).to_csv("spots.csv", index=False)
    dump = write_frames("dump", [dump_frame(10 * n, 8 * np.eye(3), "xu yu zu", x) for n, x in enumerate(cube())])
    Path("liquid.lammpstrj.gz").write_bytes(gzip.compress(Path(dump).read_bytes()))


def write_examples():
    """As they are shipped, but for those that take minutes or hours."""
    for folder in ("config", "jobs"):
        shutil.copytree(ROOT / folder, folder)
    for path in (Path(f"config/{name}.ini") for name in ("paper", "sweep", "paper-rule", "scaling")):
        text = re.sub(
            r"(?m)^samples = \S+", "samples = 4000" if path.stem == "scaling" else "samples = 1000", path.read_text()
        )
        text = re.sub(r"(?m)^max_replicates = \S+", "max_replicates = 4", text)
        path.write_text(re.sub(r"(?m)^replicates = \S+", "replicates = 1", text))
    line = Path("config/spunbond.ini")
    line.write_text(line.read_text().replace("replicates = 6", "replicates = 2").replace("500 mm", "200 mm"))
    design = Path("config/surro.ini")
    text = design.read_text().partition("[until]")[0].replace("log_between(0.1, 5)", "log_between(10, 20)")
    design.write_text(
        text.replace("(1, 50)", "(10, 20)").replace("0.01,", "0.2,").replace("points = 128", "points = 64")
    )
    Path("study.ini").unlink()


def prepare(script):
    write_examples()
    write_measurements()
    if "results/demo" in script:
        run("results/demo", "--study.replicates=1", "--path.samples=100000", study="config/demo.ini")
    if "status results/sweep" in script:
        run("results/sweep", study="config/sweep.ini")
    if "fiber.csv" in script:
        run("measured", study="config/industrial.ini")
        with open_study("measured") as study:
            study.path(point=0).to_csv("fiber.csv")
    if "scan.png" in script:
        Image.fromarray(np.random.default_rng(1).integers(100, 150, (80, 80), np.uint8)).save("scan.png")
    if "cells" in script:
        write_cells()
    if "md.xtc" in script:
        simulate_water(".", 2)
        shutil.copytree(".", "runs/T300_seed1", ignore=lambda _, names: [n for n in names if not n.startswith("md.")])
    if "scatter.ini" in script:
        Path("scatter.ini").write_text(blocks(ROOT / "docs/designs.md", "ini")[0])
    if "washboard.ini" in script:
        Path("washboard.ini").write_text(blocks(ROOT / "docs/equations.md", "ini")[0])


@pytest.mark.parametrize("page", [page for page in PAGES if commands_of(page)], ids=lambda page: page.name)
def test_the_commands_run(page):
    script = "\n".join(line for line in commands_of(page) if not line.startswith(tuple(RUN_ELSEWHERE)))
    if script:
        prepare(script)
        write_listings(page)
        result = execute(["bash", "-ec", script], env=ON_PATH)
        assert result.stdout
    if page.name == "equations.md":
        assert Path("arrhenius.pdf").is_file()
        assert Path("results/washboard/report/A_by_tilt.pdf").is_file()
        with open_study("results/washboard") as study:
            table = pandas.DataFrame(study.estimates(point=list(range(0, len(study.done), 2))))
        assert table.groupby("tilt").A_corrected.mean().idxmax() == 1


def test_the_jobs_run():
    lines = {line for page in PAGES for line in commands_of(page) if line.startswith("sbatch")}
    prepare("results/demo")
    write_listings(ROOT / "README.md")
    Path("tilted.ini").write_text(re.sub(r"samples = \d+", "samples = 2000", Path("tilted.ini").read_text()))
    Path("studies").mkdir()
    for number in (1, 2, 3):
        shutil.copy("config/sweep.ini", f"studies/{number}.ini")
    with private_slurm() as slurm:
        for words in map(shlex.split, sorted(lines)):
            words[words.index("-n") + 1] = "1"  # this cluster is small
            slurm.call(*words, env=ON_PATH)
        wait_until(lambda: slurm.call("squeue", "--noheader") == "", 400, pause=0.5)
        assert set(slurm.call("squeue", "--noheader", "--states=all", "--format=%T").split()) == {"COMPLETED"}
    assert all(paths_done(f"results/{name}") for name in ("sweep", "seed1", "seed8", "3", "wide", "large"))


def run_python(page):
    # In one process, as in a notebook.
    code = "\n".join(blocks(ROOT / "docs" / page, "python"))
    return execute([sys.executable, "-Bc", code], env={"PYTHONPATH": str(ROOT / "scripts")}).stdout.splitlines()


def test_the_python_on_studies_runs():
    run("results/demo", "--path.samples=4000", "--study.replicates=4", study=ROOT / "config/demo.ini")
    assert run_python("post-processing.md")[1].startswith("1.0 ")


@pytest.mark.filterwarnings("ignore")
def test_the_python_from_mdanalysis_gives_the_diffusion():
    water = MDAnalysis.Universe.empty(90, trajectory=True)
    water.add_TopologyAttr("names", ["OW", "HW1", "HW2"] * 30)
    water.dimensions = [20, 20, 20, 90, 90, 90]
    with MDAnalysis.Writer("water.xtc", 90) as writer:
        for frame, positions in enumerate(cube(2000, 90, size=np.sqrt(2 * 0.23 * 0.5))):
            water.atoms.positions = positions % 20
            water.trajectory.ts.time, water.trajectory.ts.data["step"] = 0.5 * frame, frame
            writer.write(water.atoms)
    water.atoms.write("water.gro")
    printed = run_python("python.md")
    D, error, verdict = printed[-1].split()
    assert verdict == "ok"
    assert abs(float(D) - 0.23) < Z_LIMIT * float(error)
    assert Path("scales.png").is_file()


def test_the_index_links_every_page():
    index = ROOT / "docs/README.md"
    assert {page.name for page in PAGES} - set(re.findall(r"\]\(([\w-]+\.md)\)", index.read_text())) == {index.name}


def test_links_lead_somewhere():
    def anchors(page):
        titles = re.findall(r"(?m)^#+ (.*)", page.read_text())
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    for page in PAGES:
        for target, anchor in re.findall(r'(?:\]\(|src=")([^)"#]*)#?([^)"]*)', page.read_text()):
            path = page.parent / target if target else page
            assert path.exists(), (page.name, target)
            assert not anchor or anchor in anchors(path), (page.name, target, anchor)
