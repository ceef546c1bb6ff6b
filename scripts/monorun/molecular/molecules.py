"""Centres of mass of molecules that the periodic box may have cut."""

from typing import Any

import numpy as np

from ..files import Array
from .frames import Frame


def bonds_of(universe: Any) -> Array | None:
    """None where the topology has none, or only some, as a PDB file does."""
    if not hasattr(universe.atoms, "bonds") or hasattr(universe.atoms, "occupancies"):
        return None
    return np.array(universe._topology.bonds.values, dtype=int).reshape(-1, 2)


def _graph_of(pairs: Array, count: int) -> Any:
    from scipy.sparse import coo_matrix

    return coo_matrix((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count)).tocsr()


def molecule_numbers(universe: Any) -> Array | None:
    """Of each atom. None where only the residues could tell."""
    from scipy.sparse.csgraph import connected_components

    if hasattr(universe.atoms, "molnums"):
        return np.asarray(universe.atoms.molnums)
    if (bonds := bonds_of(universe)) is None:
        return None
    # A virtual site, or a rigid molecule, has no bonds, and belongs with the first atom of its residue.
    residues = universe.atoms.resindices
    loose = np.setdiff1d(np.arange(len(residues)), bonds)
    firsts, of_atom = np.unique(residues, return_index=True, return_inverse=True)[1:]
    if len(firsts) > 1:
        bonds = np.concatenate([bonds, np.column_stack([loose, firsts[of_atom[loose]]])])
    return np.asarray(connected_components(_graph_of(bonds, len(residues)), directed=False)[1])


class Centres:
    """Each atom is placed at the image nearest to its parent in a tree of bonds, so a molecule may be longer than the
    box. The centre is then the root, and each bond times the share of the mass that hangs on it."""

    def __init__(self, universe: Any, molecules: Array, chosen: Array) -> None:
        atoms = np.flatnonzero(np.isin(molecules, molecules[chosen]))
        self.atoms = atoms[np.argsort(molecules[atoms], kind="stable")]
        self.starts = np.flatnonzero(np.diff(molecules[self.atoms], prepend=-1))
        self.roots = self.atoms[self.starts]
        parents, order = self._tree(universe, molecules)
        masses = np.nan_to_num(getattr(universe.atoms, "masses", np.zeros(len(molecules))).astype(float))
        masses[np.bincount(molecules, masses)[molecules] <= 0] = 1
        shares = (masses / np.bincount(molecules, masses)[molecules]).tolist()
        for atom, parent in zip(order[::-1].tolist(), parents[order[::-1]].tolist(), strict=True):
            shares[parent] += shares[atom] if parent != atom else 0
        self.parents, self.shares = parents[self.atoms], np.array(shares)[self.atoms, None]

    def _tree(self, universe: Any, molecules: Array) -> tuple[Array, Array]:
        """Each atom's parent, and an order with the parents first. Where bonds lack, the atom before stands in."""
        from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

        count, bonds = len(molecules), bonds_of(universe)
        neighbours = np.column_stack([self.atoms[:-1], self.atoms[1:]])
        # One more node holds all the roots.
        stems = np.column_stack([self.roots, np.full(len(self.roots), count)])
        graph = 10 * _graph_of(np.concatenate([neighbours[np.equal(*molecules[neighbours.T])], stems]), count + 1)
        if bonds is not None:
            bonded = _graph_of(np.unique(np.sort(bonds[np.equal(*molecules[bonds.T])]), axis=0), count + 1)
            graph = graph - graph.multiply(bonded) + bonded
        order, parents = breadth_first_order(minimum_spanning_tree(graph), count, directed=False)
        parents[self.roots] = self.roots
        return parents, order[1:]

    def of(self, frame: Frame) -> Array:
        x = frame.positions.astype(float)
        bonds = frame.nearest_images(x[self.atoms] - x[self.parents])
        centres: Array = x[self.roots] + np.add.reduceat(self.shares * bonds, self.starts)
        return centres
