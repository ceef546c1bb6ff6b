"""A real one-node SLURM cluster, in a network namespace that has nothing but loopback."""

import shutil
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from driver import started, wait_until
from namespaces import namespace


def configuration(home):
    settings = dict(
        ClusterName="test",
        SlurmctldHost="localhost(127.0.0.1)",
        SlurmUser="root",
        AuthInfo=f"socket={home}/munge",
        StateSaveLocation=home,
        SlurmdSpoolDir=home,
        TmpFS=home,
        SlurmdLogFile=home / "slurmd.log",
        SlurmctldPidFile=home / "ctld.pid",
        SlurmdPidFile=home / "d.pid",
        ProctrackType="proctrack/linuxproc",
        SelectType="select/cons_tres",
        SelectTypeParameters="CR_CPU",
        MailProg="/bin/true",
        SlurmdParameters="config_overrides",
        SchedulerParameters="sched_interval=1,batch_sched_delay=0",
        NodeName="localhost NodeAddr=127.0.0.1 CPUs=8",
        PartitionName="all Nodes=ALL Default=YES",
    )
    return "".join(f"{key}={value}\n" for key, value in settings.items())


class Cluster:
    def __init__(self, space, home):
        self.space = space
        self.env = {"SLURM_CONF": str(home / "slurm.conf")}

    def call(self, *words, env=None):
        return self.space.execute(*words, env=self.env | (env or {})).stdout.strip()

    def submit(self, *words, env=None):
        return self.call("sbatch", "--parsable", *words, env=env)

    def field(self, job, name):
        return self.call("squeue", "--noheader", "--states=all", f"--jobs={job}", f"--Format={name}")

    def finish(self, job):
        """Waits for the end, and spares a requeued job its two minutes in the queue. Gives state and restarts."""

        def has_ended():
            state = self.field(job, "State")
            if state == "PENDING" and self.field(job, "Reason") == "BeginTime":
                time.sleep(2)  # slurmd refuses a job in the second in which it killed it
                self.call("scontrol", "update", f"JobId={job}", "StartTime=now")
                wait_until(lambda: self.field(job, "State") != "PENDING")
            return state in ("COMPLETED", "FAILED", "CANCELLED", "TIMEOUT")

        wait_until(has_ended, 400, pause=0.2)
        return self.field(job, "State"), int(self.field(job, "RestartCnt"))


@contextmanager
def private_slurm():
    absent = [name for name in ("munged", "slurmctld", "slurmd", "sbatch", "ip") if not shutil.which(name)]
    if absent:
        pytest.skip(f"needs {', '.join(absent)}")
    with ExitStack() as stack:
        space = stack.enter_context(namespace("--net"))
        space.execute(
            "ip", "address", "add", "127.0.0.2/8", "dev", "lo"
        )  # SLURM finds no address while there is only one
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        home.chmod(0o755)
        (home / "slurm.conf").write_text(configuration(home))
        cluster = Cluster(space, home)
        log = stack.enter_context((home / "log").open("w"))

        def start(*words):
            stack.enter_context(started([*space.prefix, *words], env=cluster.env, stdout=log, stderr=log))

        cluster.call("mungekey", "--create", f"--keyfile={home}/key")
        files = [f"--{name}-file={home}/{name}" for name in ("key", "pid", "seed")]
        start("munged", "--foreground", "--origin=127.0.0.1", f"--socket={home}/munge", *files)
        wait_until((home / "munge").exists)
        start("slurmctld", "-D", "-c")
        start("slurmd", "-D", "-N", "localhost")
        wait_until(lambda: cluster.call("sinfo", "--noheader", "--format=%T") == "idle")
        try:
            yield cluster
        finally:
            for job in cluster.call("squeue", "--noheader", "--format=%i").split():
                cluster.call("scancel", job)
            wait_until(lambda: cluster.call("squeue", "--noheader") == "")
