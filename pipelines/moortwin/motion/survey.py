"""What a file holds for one floater, found without running the lines."""

import numpy as np

from moortwin.arrays import Floats
from moortwin.motion.admission import Admission
from moortwin.motion.records import Records


class Survey:
    """The account of a floater's records, and the extent of those that would be used."""

    def __init__(self, admission: Admission) -> None:
        self.admission = admission
        self.least, self.most, self._sum = np.full(6, np.inf), np.full(6, -np.inf), np.zeros(6)

    def take(self, records: Records) -> None:
        """Add the next records."""
        pose = self.admission.advance(records).pose
        self.least = np.minimum(self.least, pose.min(axis=0, initial=np.inf))
        self.most = np.maximum(self.most, pose.max(axis=0, initial=-np.inf))
        self._sum += pose.sum(axis=0)

    @property
    def mean(self) -> Floats:
        """The mean pose, in m and rad."""
        return self._sum / max(self.admission.account().used, 1)
