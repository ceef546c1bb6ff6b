"""The line that converts a format which is not read leads to an answer. Debian lacks some of the libraries, so this
needs a package index. The lines for MATLAB, XML and JSON are run in test_arrays.py and test_odd_tables.py."""

import os

import netCDF4
import numpy as np
import pytest

from driver import ROOT, as_json, execute, monorun, walk

X = np.round(walk(500), 6)
START = "import numpy, pandas; x = numpy.load('x.npy'); t = pandas.DataFrame({'t': 0.5 * numpy.arange(500), 'x': x})\n"
WRITERS = {
    "xlsx": "t.to_excel('made.xlsx', index=False)",
    "ods": "t.to_excel('made.ods', index=False)",
    "xls": """import xlwt
book = xlwt.Workbook()
sheet = book.add_sheet('data')
for i, row in enumerate([list(t), *t.values.tolist()]):
    sheet.write(i, 0, row[0]), sheet.write(i, 1, row[1])
book.save('made.xls')""",
    "parquet": "t.to_parquet('made.parquet')",
    "indexed": "t.set_index('t').to_parquet('made.indexed')",
    "feather": "t.to_feather('made.feather')",
    "tdms": """import nptdms
with nptdms.TdmsWriter('made.tdms') as file:
    file.write_segment([nptdms.ChannelObject('run', 'x', x, {'wf_increment': 0.5, 'wf_start_offset': 0.0})])""",
}


@pytest.fixture(scope="module")
def venv():
    execute(["bash", "-c", 'source "$0"; make_venv converters', ROOT / "scripts/common.sh"], timeout=900)
    return ROOT / ".venv-converters/bin"


def check_advice(name, path, converted):
    os.rename(name, "it's made")
    line = monorun("estimate", "it's made", code=2).stderr.splitlines()[-1]
    execute(["sh", "-c", line], env={"PATH": path})
    result = as_json("estimate", converted)
    assert (result["dt"], result["A_naive"]) == pytest.approx((0.5, np.sqrt(np.mean(np.diff(X) ** 2) / 0.5)), rel=1e-12)


@pytest.mark.parametrize("form", WRITERS)
def test_tables(venv, form):
    np.save("x.npy", X)
    execute([venv / "python3", "-c", START + WRITERS[form]])
    check_advice(f"made.{form}", f"{venv}:{os.environ['PATH']}", "data.csv")


@pytest.mark.parametrize("form", ["NETCDF3_CLASSIC", "NETCDF3_64BIT_OFFSET", "NETCDF3_64BIT_DATA"])
def test_classic_netcdf(form):
    with netCDF4.Dataset("made.nc", "w", format=form) as file:
        file.createDimension("time", len(X))
        file.createVariable("time", "f8", "time")[:] = 0.5 * np.arange(len(X))
        file.createVariable("x", "f8", "time")[:] = X
    check_advice("made.nc", os.environ["PATH"], "data.nc")
