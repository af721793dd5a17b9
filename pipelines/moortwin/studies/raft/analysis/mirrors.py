"""The members of the mirrors under their own weight."""

import math
from dataclasses import dataclass

from moortwin.studies.raft.inputs import RaftStudy
from moortwin.studies.raft.inputs.solar import Beam, Mirrors, Post
from moortwin.studies.raft.physics import members
from moortwin.studies.raft.physics.column import tube_section


@dataclass(frozen=True)
class Bent:
    """A beam, before any pre-camber, in Pa, m and degrees. `ray_miss` is from its greatest slope."""

    stress: float
    sag: float
    slope_deg: float
    ray_miss: float


@dataclass(frozen=True)
class Strut:
    """A post, in N and Pa. The `allowable_load` is Euler's over the safety factor."""

    load: float
    euler_load: float
    allowable_load: float
    stress: float


@dataclass(frozen=True)
class MirrorMembers:
    """Those that the file describes."""

    rib: Bent | None = None
    upper_girder: Bent | None = None
    post: Strut | None = None


def load_mirrors(study: RaftStudy) -> MirrorMembers:
    """The rib is simply supported, and the upper girder clamped."""
    if (mirrors := study.mirrors) is None:
        return MirrorMembers()
    return MirrorMembers(
        rib=_bend(study, mirrors, mirrors.rib, members.SIMPLY_SUPPORTED) if mirrors.rib else None,
        upper_girder=_bend(study, mirrors, mirrors.upper_girder, members.CLAMPED) if mirrors.upper_girder else None,
        post=_compress(study, mirrors, mirrors.post) if mirrors.post else None,
    )


def _bend(study: RaftStudy, mirrors: Mirrors, beam: Beam, support: members.Support) -> Bent:
    stress = beam.peak_stress
    if stress is None:
        assert beam.section_modulus is not None
        weight = study.site.gravity * ((beam.mirror_share or 0) * mirrors.mass + (beam.other_mass or 0))
        stress = support.moment * weight * beam.span / beam.section_modulus
    sag, slope = members.sag_and_slope(support, stress, beam.span, beam.depth, mirrors.youngs_modulus)
    return Bent(stress, sag, math.degrees(slope), members.ray_miss(slope, mirrors.ray_length))


def _compress(study: RaftStudy, mirrors: Mirrors, post: Post) -> Strut:
    area, second_moment = tube_section(post.diameter / 2, post.wall)
    load = post.load or mirrors.mass * study.site.gravity
    critical = members.euler_load(study.steel.youngs_modulus, second_moment, post.length_factor * post.length)
    return Strut(load, critical, critical / post.safety_factor, load / area)
