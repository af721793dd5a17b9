"""A report's warnings reach the webhook and Grafana's rules, through real servers. The motion is synthetic."""

import numpy as np
import pytest

from moortwin import load_site
from moortwin_services.grafana.rules import build_rules
from support.builders import only, read_summary, write_motion
from support.live import START, Receiver


def test_the_worker_warns_of_all_that_its_report_does(live):
    """Two records are out of reach, one puts the fairlead under the bed, and a minute has a gap of 30 s."""
    time = np.delete(np.arange(4000) / 5, np.s_[1050:1199])
    pose = only(0, np.sin(time / 20))
    pose[100:102, 0] = -900
    pose[3000, 2] = -115
    with Receiver() as webhook:
        site = live.site(service={"webhook_url": webhook.url}, floater={"installed": 5})
        live.publish(write_motion("motion.csv", START // 60 * 60 + time, pose))
        live.catch_up()
    live.moortwin("report", "state", "--out", "out")
    reported = {alert["id"]: alert["level"] for alert in read_summary("out")["alerts"] if alert["kind"] != "snap_risk"}
    assert reported.keys() >= {"unreachable_records/a", "calendar/a", "unreachable/a/1"}
    assert reported.items() <= {alert["id"]: alert["level"] for alert in webhook.accepted}.items()

    queries = {rule["uid"]: rule["data"][0]["model"]["query"] for rule in build_rules(load_site(site), "uid")}
    critical = [row["kind"] for row in live.query(queries["moortwin-other-critical"]) if row["last"] == 2]
    assert "unreachable" in critical
    minutes = live.query(queries["moortwin-poor_data-warning"].replace("$timeFilter", f"time < {START + 900}s"))
    lost = [value for row in minutes for name, value in row.items() if name not in ("time", "floater")]
    (raised,) = (alert for alert in webhook.accepted if alert["kind"] == "poor_data")
    assert (lost[0], max(lost)) == pytest.approx((2 / 300, raised["value"]))
