"""Many ranks, and ranks on two hosts, give the one-rank result."""

from pathlib import Path

import numpy as np
import pytest

from driver import SLOW, TABLES, check_identical, command, rows, run
from namespaces import namespace


def test_64_ranks():
    flags = ["--study.replicates=100", "--output.paths=2", "--run.batch=1", "--path.substeps=200"]
    run("alone", *flags)
    run("many", *flags, ranks=64)
    check_identical("alone", "many")


# A share of the tables has up to 4096 rows: whole points in the first case, and part of a point in the second.
@pytest.mark.parametrize(("points", "replicates"), [(1500, 7), (2, 8300)])
def test_tables_of_several_shares_are_alike_on_any_number_of_ranks(points, replicates):
    grid = ["--grid.A=" + ", ".join(str(1 + i / 1000) for i in range(points)), "--grid.v=0"]
    flags = [
        *grid,
        f"--study.replicates={replicates}",
        "--output.paths=none",
        "--path.samples=30",
        "--analysis.k_max=3",
    ]
    run("out", *flags, ranks=2)
    tables = {name: Path("out", name).read_bytes() for name in TABLES}
    for ranks in (None, 3, 7):
        for name in TABLES:
            Path("out", name).unlink()
        run("out", *flags, ranks=ranks)
        assert tables == {name: Path("out", name).read_bytes() for name in TABLES}

    estimates, summary = rows("out/estimates.csv"), rows("out/summary.csv")
    assert [int(row["replicate"]) for row in estimates] == [*range(replicates)] * points
    naive = np.array([float(row["A_naive"]) for row in estimates]).reshape(points, replicates)
    for column, expected in {"A_naive_mean": naive.mean(axis=1), "A_naive_sd": naive.std(axis=1, ddof=1)}.items():
        # Each of 8300 terms may add a rounding of 1.1e-16.
        np.testing.assert_allclose([float(row[column]) for row in summary], expected, rtol=1e-12)


def test_two_hosts_joined_by_tcp(slow_reference, tmp_path):
    with namespace("--net", "--uts") as one, namespace("--net", "--uts") as other:
        one.execute("ip", "link", "add", "wire", "type", "veth", "peer", "name", "wire", "netns", other.pid)
        for number, host in enumerate([one, other], 1):
            host.execute("hostname", f"node{number}")
            host.execute("ip", "address", "add", f"10.99.0.{number}/24", "dev", "wire")
            host.execute("ip", "link", "set", "wire", "up")
        # Stands in for ssh.
        agent = tmp_path / "agent"
        agent.write_text(f'#!/bin/sh\nshift\nexec {" ".join(other.prefix)} sh -c "$*"\n')
        agent.chmod(0o755)
        settings = dict(
            plm="rsh",
            plm_rsh_agent=str(agent),
            btl="self,tcp",
            pml="ob1",
            oob_tcp_if_include="wire",
            btl_tcp_if_include="wire",
        )
        env = {f"OMPI_MCA_{name}": value for name, value in settings.items()}
        mpirun = ["mpirun", "--host", "10.99.0.1:2,10.99.0.2:2", "-n", 4, "--bind-to", "none"]
        assert sorted(one.execute(*mpirun, "hostname", env=env).stdout.split()) == ["node1", "node1", "node2", "node2"]
        one.execute(*mpirun, *command("run", "study.ini", "--out", "out", *SLOW), env=env)
    check_identical(Path("out"), slow_reference)
