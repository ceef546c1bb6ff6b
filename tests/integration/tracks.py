"""Tracks with a known answer, and the files that programs write of them."""

import numpy as np

from driver import write


def short_tracks(count=150, seed=1, lost=0.05):
    """Rows of (track, frame, x, y) in unit steps, track by track, with some frames lost."""
    rng = np.random.default_rng(seed)
    rows = []
    for track in range(count):
        length = 3 + rng.geometric(0.1)
        xy = np.round(rng.uniform(0, 500, 2) + np.cumsum(rng.normal(size=(length, 2)), axis=0), 3)
        frames = rng.integers(0, 100) + np.arange(length)
        rows += [(track, frames[n], *xy[n]) for n in range(length) if n < 2 or rng.random() > lost]
    return np.array(rows)


def naive_of_rows(rows, dt=1):
    """The root mean square step between frames in a row of one track."""
    steps = np.diff(rows, axis=0)
    return np.sqrt(np.mean(steps[(steps[:, 0] == 0) & (steps[:, 1] == 1), 2:] ** 2) / dt)


def cube(frames=60, particles=12, dimensions=3, size=0.3, seed=1):
    rng = np.random.default_rng(seed)
    steps = rng.normal(0, size, (frames, particles, dimensions))
    return rng.uniform(0, 8, (particles, dimensions)) + np.cumsum(steps, axis=0)


def naive_of_cube(positions, dt=1):
    return np.sqrt(np.nanmean(np.diff(positions, axis=0) ** 2) / dt)


def wrap(positions, edges):
    """The positions inside the box, their shares of its edges, and their images. `edges` has an edge a row."""
    shares = positions @ np.linalg.inv(edges)
    images = np.floor(shares)
    return (shares - images) @ edges, shares - images, images.astype(int)


def dump_frame(step, edges, names, values, order=None, boundary="pp pp pp"):
    """A frame of a LAMMPS dump, whose box starts at 0. Odd atoms have the type 1."""
    (lx, _, _), (xy, ly, _), (xz, yz, lz) = edges
    bounds = [f"0 {lx}", f"0 {ly}", f"0 {lz}"]
    if xy or xz or yz:
        boundary = f"xy xz yz {boundary}"
        leans = (0, xy, xz, xy + xz)
        bounds = [f"{min(leans)} {lx + max(leans)} {xy}", f"{min(0, yz)} {ly + max(0, yz)} {xz}", f"0 {lz} {yz}"]
    head = ["ITEM: TIMESTEP", str(step), "ITEM: NUMBER OF ATOMS", str(len(values)), f"ITEM: BOX BOUNDS {boundary}"]
    atoms = [f"{i + 1} {i % 2 + 1} " + " ".join(f"{v:.17g}" for v in values[i]) for i in range(len(values))]
    return [*head, *bounds, f"ITEM: ATOMS id type {names}", *(atoms if order is None else (atoms[i] for i in order))]


def write_frames(name, frames):
    return write(name, [line for frame in frames for line in frame])
