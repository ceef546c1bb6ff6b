"""The gather of 10⁶ paths, and what it would add to a paper-size study on thousands of ranks."""

from functools import partial
from pathlib import Path
from statistics import median

from timing import BUILD, CORES, ROUNDS, bound, medians, output_of, program, row, seconds_of, study, under_mpirun

PATHS = 10**6
SECONDS_A_SHARE = 4 * 10e-6  # assumed: rank 0 takes four messages for each


def table_of_means(replicates: int) -> None:
    """A row for each point."""
    words = ["/usr/bin/time", "--format=%M", "--output=peak", BUILD / "monorun", "table", "out"]
    words += ["--columns=A_star / A, A_naive, D"]
    seconds = medians({"table": partial(seconds_of, partial(output_of, words))}, 3)["table"]
    bound(f"`monorun table` of 10⁶ paths, {replicates} to a point", f"{seconds:.3g} s", "5 s", seconds / 5, 1)
    mebibytes = float(Path("peak").read_text()) / 1024
    bound("its peak memory", f"{mebibytes:.0f} MiB", "1 GiB", mebibytes / 1024, 1)


def gather() -> None:
    paper_size_path = medians({"study": program(study("study.replicates=32"))}, 3)["study"] / 128
    row("a paper-size path in a study of 128", f"{paper_size_path * 1e3:.3g} ms")
    cores = min(2, len(CORES))
    for values, replicates in ((10, 1000), (1250, 8)):
        grid = (f"grid.A=linspace(1, 2, {values})", "grid.v=linspace(0, 0.4, 100)")
        # Short paths are quick to make, and the gather reads no samples.
        words = study(*grid, f"study.replicates={replicates}", "path.samples=30", "analysis.k_max=3")
        program(under_mpirun(cores, words), cores)()
        # A finished study only gathers.
        again = {
            f"{count}": partial(seconds_of, partial(output_of, under_mpirun(count, words), count))
            for count in (1, cores)
        }
        t = medians(again, 3)
        trials = [output_of([BUILD / "tests/bench/bench_gather", "out"]).split() for _ in range(ROUNDS)]
        shares, alone = int(trials[0][0]), median(float(seconds) for _, seconds in trials)
        work = f"the tables of 10⁶ paths, {replicates} to a point"
        row(
            f"{work}, on {cores} ranks",
            f"{t[f'{cores}']:.3g} s",
            f"1 rank: {t['1']:.3g} s",
            f"{t['1'] / t[f'{cores}']:.3g}",
        )
        table_of_means(replicates)
        size = sum(file.stat().st_size for file in Path("out").glob("summary.*"))
        dd = ["dd", "if=/dev/zero", "of=out", "bs=1M", "iflag=count_bytes", f"count={size}", "conv=fdatasync"]
        disk = medians({"dd": program(dd)})["dd"]
        row("of that, rank 0's own part", f"{alone:.3g} s", f"`dd` of the summary's {size / 1e6:.3g} MB: {disk:.3g} s")
        for ranks, most in ((1000, 2), (10000, 10)):
            tail = alone + (t["1"] - alone) / min(ranks, shares) + shares * SECONDS_A_SHARE
            computing = PATHS * paper_size_path / ranks
            against = f"computing: {computing:.3g} s"
            bound(f"projected to {ranks:,} ranks, in per cent", f"{tail:.3g} s", against, 100 * tail / computing, most)
