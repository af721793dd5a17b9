"""Where each link started from and how hard it works: all that its life is projected from."""

from typing import NamedTuple

import numpy as np

from moortwin._util.arrays import Floats, Table
from moortwin.links.history import SHORTEST_FOR_OUTLOOK_S, LoadHistory, Past, settled
from moortwin.motion.records import YEAR_S
from moortwin.site.settings import Wear

ZONES = ("splash", "catenary", "bottom")
"""Of corrosion, in the order of their numbers."""

USAGE = np.dtype(
    [
        ("link", "i8"),
        ("serial", "i8"),
        ("arc_m", "f8"),
        ("is_held", "?"),  # by the hull
        ("zone", "i1"),
        ("diameter_mm", "f8"),
        ("corrosion_mm", "f8"),  # as entered in the site file
        ("since", "f8"),  # when the link came to this place, in years since the mooring was installed
        ("now", "f8"),  # the last sample, on the same scale
        ("age", "f8"),  # the link's years of service then
        ("sliding", "f8", 2),  # then, at each end, m
        ("volume", "f8", 2),
        ("held_volume", "f8", 2),  # the part of it that was lost where the hull held the joint
        ("held_ends", "?", 2),  # now
        ("seconds", "f8", 3),  # of record that the rates rest on, by `Operating`
        ("slid", "f8", 2),  # in that time
        ("tension", "f8", 2),  # the mean while sliding, N
        ("damage", "f8"),  # in that time, as counted
    ]
)


class Usage(NamedTuple):
    """A `USAGE` for each link, and cycles of nominal stress as in `Damage.histogram`."""

    links: Table
    histogram: Floats
    """Of the link's place, over its `seconds`."""
    earlier: Floats
    """Of the link itself, before it came there; with generating and other times together."""
    owed: Floats
    """The years of that past which had no record, and are counted at the present rate."""
    corrosion_factor: Floats
    """On the rate of the link's zone: 1, unless an inspection has found more."""

    @property
    def is_long_enough(self) -> bool:
        """Whether every link's record is long enough to draw a life from."""
        return bool((self.links["seconds"].sum(axis=1) >= SHORTEST_FOR_OUTLOOK_S).all())

    @property
    def yearly(self) -> Floats:
        """`histogram` for one year, with generating and other times together."""
        seconds = self.links["seconds"].sum(axis=1)
        return np.asarray((self.histogram[0] + self.histogram[1]) * (YEAR_S / np.where(seconds > 0, seconds, np.inf)))


def usage_of(past: Past, loads: LoadHistory, wear: Wear, held_joints: int) -> Usage:
    """The part of a usage that follows from history. The caller fills in what follows from the links' places."""
    owed = np.maximum(past.owed, np.append(past.owed[1:], 0.0))  # A link shares a joint with the next.
    past = settled(past, loads, wear, held_joints)
    links = np.zeros(len(past.serial), USAGE)
    links["serial"] = past.serial
    links["age"] = past.age
    links["seconds"] = loads.seconds.T
    links["sliding"], links["volume"] = past.whole_sliding.T, past.whole_volume.T
    links["held_volume"] = past.held_volume.T
    links["slid"] = loads.sliding.T
    links["tension"] = loads.tension.T
    links["damage"] = loads.damage
    return Usage(links, loads.histogram, past.whole_histogram, owed, np.ones(len(links)))


def joined_usage(parts: list[Usage]) -> Usage:
    """Runs of links, end to end."""
    if len(parts) == 1:
        return parts[0]
    return Usage._make(np.concatenate(row, axis=-1) for row in zip(*parts, strict=True))
