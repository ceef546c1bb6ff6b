"""`estimate` gives the same bits on any number of threads."""

import numpy as np
import pandas
import pytest

import monorun as module
from driver import as_json, check_refusal, computed, monorun


def walks(frames, tracks):
    return np.random.default_rng(1).normal(size=(frames, tracks, 2)).cumsum(axis=0)


@pytest.mark.parametrize(
    ("shape", "flags"),
    [
        ((3000, 150), ["--by-state"]),
        ((3000, 150), ["--box=40", "--remove-drift", "--indicator=remaining", "--k-max=20"]),
        ((12, 30000), []),
        ((400000, 1), []),
    ],
)
def test_threads_change_no_bit(shape, flags):
    positions = walks(*shape) % 40 if "--box=40" in flags else walks(*shape)
    positions[5::97, ::3] = np.nan
    np.save("walks.npy", positions)
    one, *others = (as_json("estimate", "walks.npy", "--dt=1", *flags, f"--threads={n}") for n in (1, 2, 5))
    assert one["A_corrected"] is not None
    assert others == [one, one]


def test_uneven_times_and_python_agree_too():
    times = np.random.default_rng(2).exponential(size=200000)
    table = pandas.DataFrame(
        {"time": times.cumsum(), "x": (np.sqrt(times) * np.diff(walks(200001, 1)[:, 0, 0])).cumsum()}
    )
    one, other = (module.estimate(table, threads=n) for n in (1, 3))
    assert (one.A_corrected, one.A_star) == (other.A_corrected, other.A_star)


def test_a_batch_takes_threads_and_does_not_redo_for_them():
    np.save("walks.npy", walks(100, 5))
    words = ["batch", "estimate", "walks.npy", "--dt=1", "--out=out"]
    assert [computed(monorun(*words, *flags)) for flags in (["--threads=2"], [])] == [1, 0]
    check_refusal(monorun("estimate", "walks.npy", "--dt=1", "--threads=0", code=2), "--threads")
