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
