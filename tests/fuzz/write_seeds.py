"""Usage: write_seeds.py DIR. Starts the fuzzer's corpus from the integration tests' files, cut short."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "integration"))

from driver import ROOT
from test_bad_tables import BAD, npy
from test_estimate import STAMPS, X
from test_table_spellings import BYTES

tables = [*BYTES.values(), *(content for content, _ in BAD.values()), npy(X[:200].reshape(-1, 2))]
tables += [
    "".join(f"{t},{x:.2f}\n" for t, x in zip(["t", *stamps[:80]], X, strict=False)).encode()
    for stamps, _, _ in STAMPS.values()
]
seeds = [bytes([choice]) + content[:2000].rpartition(b"\n")[0] for content in tables for choice in (1, 2, 6)]
seeds += [b"\2" + content for content in tables if len(content) < 2000]
# Rows past the first thousand take the fast lane.
seeds += [b"\16" + row * 1000 + end for row in (b"1,2\n", b"1 2\n", b"1;2\n") for end in (row * 9, b"-1.5e3,2\n")]
seeds += [b"\0" + path.read_bytes() for path in ROOT.glob("config/*.ini")]
for number, seed in enumerate(seeds):
    Path(sys.argv[1], f"seed-{number}").write_bytes(seed)
