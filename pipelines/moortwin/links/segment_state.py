"""The arrays that the link kernel works on, for one segment of chain."""

from typing import NamedTuple

from moortwin._util.arrays import Floats, Table
from moortwin.links import rainflow
from moortwin.links.fatigue import Damage
from moortwin.links.wear import Joints


class Faces(NamedTuple):
    """The state of the bending estimate, for the links that it covers, which may be none."""

    inherited: Floats
    """Of each link, the damage that an earlier release counted since the segment was last worked on."""
    damage: Floats
    """Of each link's `SPOTS_PER_LINK` in turn."""


class SegmentState(NamedTuple):
    """All that a segment remembers."""

    joints: Joints
    counter: rainflow.Counter
    damage: Damage
    faces: Faces
    face_counter: rainflow.Counter


class Workspace(NamedTuple):
    """Arrays that are not saved, since they carry no sample over to the next."""

    reversals: Floats
    cycles: Table
    """Room for the most of: one for each link, one link's residue, and one for each hot spot."""
    residues: Floats
    """Two numbers for each link."""
    bending_base: Floats
    """See `history.bending_base`."""
