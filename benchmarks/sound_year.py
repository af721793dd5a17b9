"""The verdict on a sound mooring as its record grows to a year.

The mooring is the example's with pivoting stoppers. The motion is synthetic: a sea state a day, rougher in winter.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from moortwin import Twin, run_study
from moortwin._util.examples import example_path
from moortwin.campaign.state_folder import save_twin
from moortwin.motion.records import NANOSECONDS, no_records
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.report.summary import summarise
from moortwin.site.load import validate_site
from moortwin.site.toml_file import read_tables

DAYS, START_S, DAY_S = 365, 1_893_456_000, 86_400


def sound_site():
    content = read_tables(example_path("site.toml"), "a site file", "")
    for line in content["floaters"][0]["lines"]:
        line |= {"fairlead_kind": "swivel", "swivel_arm": 2.5, "pin_radius": 0.15}
    return validate_site(content | {"signal": {"cutoff_hz": 0}})


def tell(label, twin):
    summary = summarise([twin.results()])
    found = summary["assessment"]
    alerts = [alert["id"] for alert in summary["alerts"]]
    print(
        f"{label}: {found['status']}, {found['life_years']:.3g} years, reasons {found['reasons']}, alerts {alerts}",
        flush=True,
    )


def main():
    site = sound_site()
    seasons = 1 + 0.35 * np.cos(2 * np.pi * np.arange(DAYS) / DAYS)
    heights = 1.1 * seasons * np.random.default_rng(0).lognormal(0, 0.35, DAYS)
    twin = Twin(site)
    for day, height in enumerate(heights.tolist()):
        campaign = SyntheticCampaign(hours=24, rate_hz=2.5, wave_height=height, seed=day)
        motion = sum(synthetic_records(site, "a", campaign), no_records())
        # Each day starts from where the last one ended, so that their joint is no jump.
        seconds = (motion.time - motion.time[0]) / NANOSECONDS
        ease = np.clip(np.minimum(seconds, DAY_S - seconds) / 1800, 0, 1)[:, None]
        time = motion.time - motion.time[0] + (START_S + day * DAY_S) * NANOSECONDS
        motion = replace(motion, time=time, pose=motion.pose * ease)
        twin.advance(motion)
        if day + 1 in (30, 180):
            tell(f"{day + 1} days", twin)
    tell("A year", twin)
    with tempfile.TemporaryDirectory() as folder:
        save_twin(Path(folder), twin)
        Path(folder, "study.toml").write_text('kind = "design"')
        outcome = run_study(Path(folder, "study.toml"), Path(folder, "study"), folder)
    print(f"Its design study: {outcome.verdict} Warnings: {list(outcome.warnings)}")


if __name__ == "__main__":
    main()
