"""What GPS noise adds to the damage of dynamic lines, on three synthetic hours of the example floater."""

import numpy as np

from moortwin._util.arrays import Floats
from moortwin._util.examples import example_path
from moortwin.alerts.findings import list_findings
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.results.assessment import assess_floater
from moortwin.site_file import load_site
from moortwin.twin.engine import Twin


def replayed(wave_height: float, noise: float, cutoff_hz: float) -> tuple[Floats, bool]:
    """The worst damage on each line, and whether a report would warn of noise."""
    site = load_site(example_path("site.toml"))
    model, signal = (
        site.model.model_copy(update={"lines": "dynamic"}),
        site.signal.model_copy(update={"cutoff_hz": cutoff_hz}),
    )
    twin = Twin(site.model_copy(update={"model": model, "signal": signal}))
    for block in synthetic_records(site, "a", SyntheticCampaign(3, 1, 50, wave_height, noise)):
        twin.advance(block)
    results = twin.results()
    damage = np.array([line.links.damage.max() for line in results.lines if line.links])
    return damage, any(alert.kind == "noise" for alert in list_findings(assess_floater(results)))


def main() -> None:
    for wave_height in (6, 4, 2, 1):
        clean, _ = replayed(wave_height, 0, 1)
        for noise, cutoff_hz in ((1, 1), (1, 0.5), (1, 0.4), (0.3, 1)):
            damage, warns = replayed(wave_height, noise, cutoff_hz)
            changed = max(damage / clean, key=lambda ratio: abs(ratio - 1))
            print(
                f"Sea {wave_height} m, noise {noise:g}, cut-off {cutoff_hz:g} Hz: worst link "
                f"{damage.max() / clean.max():.3f}, most changed line {changed:.3f}{', warned' * warns}"
            )


if __name__ == "__main__":
    main()
