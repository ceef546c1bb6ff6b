"""A small box of water, from GROMACS itself."""

import re
from pathlib import Path

import numpy as np

from driver import execute

SETTINGS = """\
dt = 0.002
nsteps = {steps}
nstxout-compressed = 50
nstxout = 500
coulombtype = reaction-field
rcoulomb = 0.8
rvdw = 0.8
nstlist = 10
tcoupl = v-rescale
tc-grps = system
tau-t = 1
ref-t = 300
ld-seed = 1
gen-vel = yes
gen-seed = 1
"""
TOPOLOGY = """\
#include "oplsaa.ff/forcefield.itp"
#include "oplsaa.ff/spce.itp"
[ system ]
water
[ molecules ]
"""


def gmx(folder, line, answers=""):
    return execute(["gmx", "-quiet", "-nobackup", *line.split()], input=answers, cwd=folder, timeout=3000)


def simulate_water(folder, picoseconds, edge=1.9):
    """Writes md.tpr, md.gro, md.xtc with frames 0.1 ps apart, and md.trr with frames 1 ps apart."""
    Path(folder, "md.mdp").write_text(SETTINGS.format(steps=500 * picoseconds))
    Path(folder, "relax.mdp").write_text(SETTINGS.format(steps=200) + "integrator = steep\n")
    Path(folder, "topol.top").write_text(TOPOLOGY)
    gmx(folder, f"solvate -cs spc216 -box {edge} -o start.gro -p topol.top")
    for name, start in [("relax", "start"), ("md", "relax")]:
        gmx(folder, f"grompp -f {name}.mdp -c {start}.gro -o {name}.tpr -maxwarn 2")
        gmx(folder, f"mdrun -nt 1 -deffnm {name}")


def results_of_gmx_msd(folder):
    """D in cm²/s, and the mean squared displacement in nm² at each ps. GROMACS 2022.5 crashes on frames 0.1 ps apart,
    so it gets every tenth."""
    gmx(folder, "msd -f md.xtc -s md.tpr -mol molecules.xvg -sel all -dt 1 -trestart 1 -o msd.xvg")
    curve = Path(folder, "msd.xvg")
    return 1e-5 * float(re.search(r"\] = ([\d.]+)", curve.read_text())[1]), np.loadtxt(curve, comments=("#", "@"))[:, 1]
