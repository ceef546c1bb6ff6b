"""Private Linux namespaces, which end with the test."""

import subprocess
from contextlib import contextmanager

import pytest

from driver import execute, started


class Namespace:
    def __init__(self, pid, kinds):
        self.pid = pid
        self.prefix = ["nsenter", f"--target={pid}", "--wd=.", *kinds]

    def execute(self, *words, **options):
        return execute([*self.prefix, *map(str, words)], **options)


@contextmanager
def namespace(*kinds):
    try:
        subprocess.run(["unshare", *kinds, "true"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"needs root, for unshare {' '.join(kinds)}")
    with started(["unshare", *kinds, "sh", "-c", "echo ready; exec sleep infinity"]) as holder:
        holder.stdout.readline()
        space = Namespace(holder.pid, kinds)
        if "--net" in kinds:
            space.execute("ip", "link", "set", "lo", "up")
        yield space
