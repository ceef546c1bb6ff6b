"""Which atoms or molecules of a trajectory are followed, and what is wrong with pooling them."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..files import Array
from .frames import Fault, Frame, Source
from .molecules import Centres, molecule_numbers

MOST_LISTED = 8
# In Å: the longest bond between atoms that nothing else is known of, and between the beads of one residue.
LONGEST_BOND, LONGEST_IN_RESIDUE = 1.8, 6


@dataclass(frozen=True)
class Choice:
    topology: str = ""
    select: str = ""
    types: str = ""
    molecules: bool = False


def _listed(names: Array) -> str:
    counts = Counter(names.tolist())
    shown = [f"{name} ({count})" for name, count in counts.most_common(MOST_LISTED)]
    return ", ".join(shown + ["..."] * (len(counts) > MOST_LISTED))


def _atoms_of(source: Source, first: Frame, choice: Choice) -> Any:
    """An AtomGroup, or None where nothing needs one."""
    count = len(first.positions)
    if source.group is not None:
        source.group.universe.trajectory[0]  # for a selection by place
        return source.group
    if not (choice.topology or source.topology or choice.select):
        return None
    from MDAnalysis import Universe
    from MDAnalysis.lib.mdamath import triclinic_box

    topology = choice.topology or (source.topology and source.topology())
    try:
        universe = Universe(topology) if topology else Universe.empty(count)
    except Exception as error:
        raise Fault("topology", str(error).split(". ")[0]) from error
    if len(universe.atoms) != count:
        raise Fault("atoms", f"it has {len(universe.atoms)} atoms, and a frame has {count}")
    if not choice.topology and source.symbols is not None:
        for attribute in ("names", "types", "elements"):
            universe.add_TopologyAttr(attribute, source.symbols)
    # A selection by place looks at the first frame.
    box = triclinic_box(*first.box * source.angstroms) if first.box.any(axis=1).all() else None
    return universe.load_new(first.positions[None] * source.angstroms, order="fac", dimensions=box).atoms


def _namings_of(atoms: Any, source: Source) -> dict[str, Array]:
    if atoms is None:
        return {} if source.symbols is None else {"elements": source.symbols}
    from MDAnalysis.topology.guessers import guess_atom_element

    every = atoms.universe.atoms
    kinds = ("elements", "names", "types", "resnames", "moltypes")
    namings = {kind: np.array(getattr(every, kind), dtype=str) for kind in kinds if hasattr(every, kind)}
    if "names" in namings and not np.all(namings.get("elements", np.array([""])) != ""):
        names, places = np.unique(namings["names"], return_inverse=True)
        namings["elements"] = np.array([guess_atom_element(name).capitalize() for name in names])[places]
        if "resnames" in namings:  # an ion's residue has its name, by which the CA of calcium is no carbon
            alone = np.bincount(every.resindices)[every.resindices] == 1
            is_ion = alone & (namings["names"] == namings["resnames"]) & (np.char.str_len(namings["names"]) == 2)
            for kind in {"elements", "types"} & namings.keys():
                is_misread = is_ion & (np.char.str_len(namings[kind]) == 1)
                namings[kind] = np.where(is_misread, np.char.capitalize(namings["names"]), namings[kind])
    return namings


class Particles:
    def __init__(self, source: Source, first: Frame, choice: Choice) -> None:
        atoms = _atoms_of(source, first, choice)
        self.source, self.choice, self.namings = source, choice, _namings_of(atoms, source)
        self.universe = None if atoms is None else atoms.universe
        self.notes: list[tuple[str, str]] = []
        self.chosen = np.arange(len(first.positions)) if atoms is None else np.unique(self._selected(atoms).indices)
        self._keep_types()
        if len(self.chosen) == 0:
            raise Fault("no_atoms", _listed(self._kinds(np.arange(len(first.positions)))))
        self.centres = self._centres() if choice.molecules else None
        self.followed = self.chosen if self.centres is None else self.centres.roots
        self._note_kinds(is_choice=len(self.chosen) < len(first.positions) or bool(choice.select or choice.types))
        self.first_distances = self._distances(first)

    def _selected(self, atoms: Any) -> Any:
        try:
            return atoms.select_atoms(self.choice.select) if self.choice.select else atoms
        except Exception as error:
            lacks_names = not self.namings and isinstance(error, AttributeError)
            raise (Fault("needs_topology", "select") if lacks_names else Fault("select", error)) from error

    def _keep_types(self) -> None:
        wanted = self.choice.types.replace(",", " ").split()
        if not wanted:
            return
        if not self.namings:
            raise Fault("needs_topology", "types")
        self.chosen = self.chosen[np.any([self._has_type(one) for one in wanted], axis=0)[self.chosen]]

    def _has_type(self, wanted: str) -> Array:
        """Letter case counts where it tells, as for the element Ca and the atoms named CA."""
        for spelled in (np.asarray, np.char.upper):
            found: Array = np.any([spelled(naming) == spelled(wanted) for naming in self.namings.values()], axis=0)
            if found.any():
                return found
        known = dict.fromkeys(name for naming in self.namings.values() for name in np.unique(naming))
        raise Fault("types", ", ".join(known))

    def _centres(self) -> Centres:
        if self.universe is None or not self.namings or (molecules := molecule_numbers(self.universe)) is None:
            if self.universe is None or "resnames" not in self.namings:
                raise Fault("needs_topology", "molecules")
            molecules = self.universe.atoms.resindices
            has_chains = len(self.universe.atoms[self.chosen].select_atoms("protein or nucleic")) > 0
            self.notes.append(("wrong_residues" if has_chains or not molecules.any() else "residues", ""))
        return Centres(self.universe, molecules, self.chosen)

    def _kinds(self, atoms: Array) -> Array:
        own = self.namings.get("elements", self.namings.get("types"))
        home = self.namings.get("moltypes", self.namings.get("resnames"))
        if own is None or (self.choice.molecules and home is not None):
            return np.full(len(atoms), "unnamed") if home is None else home[atoms]
        return own[atoms] if home is None else np.char.add(np.char.add(own[atoms], " in "), home[atoms])

    def _note_kinds(self, is_choice: bool) -> None:
        kinds = self._kinds(self.followed)
        if not self.namings and not is_choice:
            self.notes.append(("unnamed", ""))
        if len(np.unique(kinds)) > 1:
            self.notes.append(("unlike_chosen" if is_choice else "unlike", _listed(kinds)))

    def _distances(self, frame: Frame) -> Array:
        """From each atom to the next, in Å."""
        vectors = frame.nearest_images(np.diff(frame.positions[self.followed].astype(float), axis=0))
        return np.asarray(self.source.angstroms * np.linalg.norm(vectors, axis=1))

    def pools_bonded_atoms(self, last: Frame) -> bool:
        """Without bonds, it shows in neighbours that are as close in the last frame as in the first."""
        if self.centres is not None or len(self.chosen) < 2:
            return False
        if self.namings and self.universe is not None and (molecules := molecule_numbers(self.universe)) is not None:
            return len(np.unique(molecules[self.chosen])) < len(self.chosen)
        longest: Any = LONGEST_BOND
        # A program that knows no residues puts all atoms into one.
        if self.universe is not None and "resnames" in self.namings and len(self.universe.residues) > 1:
            longest = np.where(np.diff(self.universe.atoms.resindices[self.chosen]) == 0, LONGEST_IN_RESIDUE, 0)
        before, after = self.first_distances, self._distances(last)
        return bool(np.mean((before < longest) & (np.abs(after - before) < 0.2 * before)) > 0.2)

    def positions(self, frame: Frame) -> Array:
        return frame.positions[self.chosen] if self.centres is None else self.centres.of(frame)
