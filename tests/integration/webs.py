"""A small study of webs."""

from pathlib import Path

from driver import monorun

WEB_STUDY = """\
[study]
model = basic
seed = 2
replicates = 3

[grid]
A = 1
v = 0.2, 0.5

[web]
nozzles = 40
spacing = 0.5, 0.77
length = 30
cell = 1
titer = 2
patch_points = 3000
"""


def write_web(name="web.ini"):
    Path(name).write_text(WEB_STUDY)
    return name


def web(out, *words, study=None, **options):
    return monorun("web", study or write_web(), "--out", out, *words, **options)


LINE_STUDY = """\
[study]
model = basic
replicates = 3

[grid]
A = 20
sigma1 = 4 mm
sigma2 = 3 mm

[web]
basis_weight = 5 g/m2
titer = 4, 8 dtex
spin_speed = 1200 m/min
spacing = 1 mm
nozzles = 48
length = 6 cm
cell = 2 mm
patch_points = 3000
"""


def line(out, *words, text=LINE_STUDY, **options):
    Path("line.ini").write_text(text)
    return monorun("web", "line.ini", "--out", out, *words, **options)
