"""Many ranks, and ranks on two hosts, give the one-rank result."""

from pathlib import Path

from driver import SLOW, check_identical, command, run
from namespaces import namespace


def test_64_ranks():
    flags = ["--study.replicates=100", "--output.paths=2", "--run.batch=1", "--path.substeps=200"]
    run("alone", *flags)
    run("many", *flags, ranks=64)
    check_identical("alone", "many")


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
