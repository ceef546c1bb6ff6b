"""A path depends on the seed, its parameter values and its replicate number alone."""

import numpy as np
import pytest

from driver import check_identical, datasets, run

SCHEMES = {
    "exponential": ["--path.burn_in=auto", "--grid.sigma=0.3"],
    "euler": ["--path.scheme=euler", "--path.substeps=10"],
    "basic": ["--study.model=basic"],
}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_ranks_batches_and_processors_change_nothing(scheme):
    run("alone", *SCHEMES[scheme])
    for name, flags, options in [
        ("three", [], dict(ranks=3)),
        ("single", ["--run.batch=1"], dict(ranks=2)),
        ("odd", ["--run.batch=7"], {}),
        ("avx2", [], dict(env={"MONORUN_TARGET": "avx2"})),
        ("portable", [], dict(env={"MONORUN_TARGET": "portable"})),
    ]:
        result = run(name, *SCHEMES[scheme], *flags, **options)
        assert "env" not in options or "with AVX-512" not in result.stderr
        check_identical("alone", name)


def test_more_ranks_than_paths():
    flags = ["--grid.A=2", "--grid.v=0.1", "--study.replicates=2"]
    run("alone", *flags)
    run("many", *flags, ranks=5)
    check_identical("alone", "many")


def test_neighbours_in_the_grid_change_nothing():
    run("all")
    run("part", "--grid.A=7, 2", "--grid.v=0.4", "--study.replicates=3", "--output.paths=1")
    whole, part = datasets("all"), datasets("part")
    assert np.array_equal(whole["alpha"][3, 0], part["alpha"][1, 0])
    assert np.array_equal(whole["A_hat"][3, :3], part["A_hat"][1])


def test_no_two_paths_share_their_noise():
    run("one", "--study.model=basic")
    run("two", "--study.model=basic", "--study.seed=4")
    kicks = np.diff(np.concatenate([datasets(name)["alpha"].reshape(20, -1) for name in ("one", "two")]))
    correlations = np.corrcoef(kicks)[np.triu_indices(40, 1)]
    # The largest of 780 normal variables exceeds 5.5 once in 30,000 times.
    assert np.abs(correlations).max() < 5.5 / np.sqrt(20000)
