"""The arrays that the link kernel works on, for one segment of chain."""

from typing import NamedTuple

from moortwin._util.arrays import Floats, Table
from moortwin.links import rainflow
from moortwin.links.fatigue import Damage
from moortwin.links.wear import Joints


class Faces(NamedTuple):
    """The state of the bending estimate: two faces for each link that it covers, which may be none."""

    moment: Floats
    damage: Floats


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
    face_tensions: Floats
    cycles: Table
    """Room for the most of: one for each link, one link's residue, and all that the faces can close."""
    residues: Floats
    """Two numbers for each link."""
    bending_base: Floats
    """See `history.bending_base`."""
