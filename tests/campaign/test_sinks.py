"""Sinks, as a program of one's own would write them. All motion is synthetic."""

from moortwin.campaign.run import replay
from moortwin.campaign.sink import Sinks
from moortwin.campaign.state_folder import has_state
from support.builders import make_site, waves, write_motion


class Collector:
    def __init__(self, snapshot_every_s, folder):
        self.snapshot_every_s = snapshot_every_s
        self.samples = self.snapshots = 0
        self.flushes = []
        self._folder = folder

    def add(self, twin, completed):
        self.samples += len(completed.time)
        self.snapshots += len(completed.snapshots)

    def flush(self):
        self.flushes.append((self.samples, has_state(self._folder)))


def test_each_sink_is_given_all_and_is_flushed_before_state_is_saved(tmp_path):
    sinks = [Collector(every_s, tmp_path / "state") for every_s in (0, 600)]
    replay(make_site(), [write_motion(tmp_path / "motion.csv", *waves(130))], tmp_path, sink=Sinks(*sinks))
    for sink in sinks:
        assert (sink.flushes[0], sink.flushes[-1], sink.snapshots) == ((0, False), (650, True), 1)
