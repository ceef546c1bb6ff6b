"""Usage: benchmark.py [PART...]. scripts/benchmark.sh prepares what this needs."""

import os
import sys
import tempfile

import gather
from timing import BUILD, CORES, output_of, row

# The peers get one core, as the programs do. Their thread pools size themselves on import.
os.sched_setaffinity(0, CORES[:1])
import batches  # noqa: E402
import by_state  # noqa: E402
import designs  # noqa: E402
import ensembles  # noqa: E402
import equations  # noqa: E402
import many_tracks  # noqa: E402
import scaling  # noqa: E402
import uneven_times  # noqa: E402
import versus_peers  # noqa: E402
import waiting  # noqa: E402
import webs  # noqa: E402

PARTS = [
    versus_peers.simulation,
    versus_peers.release,
    versus_peers.curves,
    versus_peers.csv,
    scaling.flaws,
    equations.rough_potential,
    equations.fiber_equations,
    equations.variables,
    many_tracks.track_peers,
    many_tracks.trajectories,
    waiting.threads,
    waiting.short_series,
    batches.many_files,
    batches.xtc,
    by_state.state_peers,
    by_state.state_costs,
    uneven_times.uneven_peers,
    uneven_times.uneven_costs,
    webs.web_peers,
    webs.web_costs,
    designs.scattered_points,
    designs.shared_paths,
    designs.until_rounds,
    scaling.ranks,
    ensembles.escape,
    ensembles.short_paths,
    gather.gather,
    scaling.storage,
    scaling.indicators,
    scaling.lags,
    scaling.growth,
    scaling.memory,
    scaling.large_file,
]


def main(wanted: list[str]) -> None:
    by_name = {part.__name__: part for part in PARTS}
    if not set(wanted) <= set(by_name):
        raise SystemExit(f"The parts are: {' '.join(by_name)}")
    print(output_of([BUILD / "monorun", "--version"]))
    row("work", "time", "against", "ratio", "target")
    row("---", "--:", "--:", "--:", "---")
    with tempfile.TemporaryDirectory(dir=BUILD) as scratch:
        os.chdir(scratch)
        for name in wanted or by_name:
            by_name[name]()


if __name__ == "__main__":
    main(sys.argv[1:])
