"""The commands that make, replay and report a campaign."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from pathlib import Path

from moortwin._util.examples import example_path
from moortwin.campaign.run import replay
from moortwin.campaign.state_folder import find_state_folder, load_twins
from moortwin.errors import InputError
from moortwin.motion.readers import open_motion
from moortwin.motion.records import Records
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.motion.writer import write_records
from moortwin.site.sensors import Input
from moortwin.site_file import load_site, load_valid_site
from moortwin.twin.engine import Twin
from moortwin.workers import Workers
from moortwin_services.commands.logs import start_log
from moortwin_services.commands.sites import write_example_site
from moortwin_services.settings import load_live_site
from moortwin_services.terminal import note, progress_bar

_DEMO = SyntheticCampaign(hours=24, rate_hz=20)
_MOST_ALERTS_SHOWN = 10


def simulate(site_path: Path, campaign: SyntheticCampaign, out: Path, floater_id: str | None = None) -> None:
    """Write synthetic motion for one floater of a site, or for all."""
    site = load_site(site_path)
    if out.is_file() and out.stat().st_size and not _is_synthetic(out):
        raise InputError(f"{out}: this file is not synthetic motion, and may be a measurement. Choose another name.")
    names = [floater.id for floater in site.selected(floater_id)]

    def blocks(progress: Callable[[float], None]) -> Iterator[dict[str, Records]]:
        done = 0
        for parts in zip(*(synthetic_records(site, name, campaign) for name in names), strict=True):
            yield dict(zip(names, parts, strict=True))
            done += len(parts[0])
            progress(done / campaign.record_count)

    with progress_bar("Making synthetic motion") as progress:
        marks_frame = any(site.floater(name).input != Input() for name in names)
        write_records(out, blocks(progress), marks_frame=marks_frame, names_floater=len(site.floaters) > 1)
    print(f"Wrote {out}: {len(names) * campaign.record_count:,} records of synthetic motion.")


def _is_synthetic(path: Path) -> bool:
    try:
        return "synthetic" in open_motion(path).headings
    except InputError:
        return False


def _is_example(path: Path) -> bool:
    """Whatever its comments: an earlier release's demo may have left it."""
    try:
        return load_site(path).model_dump() == load_site(example_path("site.toml")).model_dump()
    except InputError:
        return False


def run_demo(out: Path) -> None:
    """The whole job on the example site."""
    site_path, motion_path = out / "site.toml", out / "synthetic.parquet"
    if not _is_example(site_path):
        write_example_site(out, force=False)
    simulate(site_path, _DEMO, motion_path)
    run_replay(site_path, [motion_path], out)


def run_replay(
    site_path: Path,
    files: list[Path],
    out: Path,
    *,
    floater_id: str | None = None,
    resume: bool = False,
    tension: bool = False,
    threads: int | None = None,
    influx: bool = False,
    workers: Workers | None = None,
) -> None:
    """Replay files and write the outputs."""
    site = load_live_site(site_path) if influx else load_valid_site(site_path)
    if influx:
        from moortwin_services.sinks.influx.sink import InfluxSink

        start_log()
    with InfluxSink(site.influx) if influx else nullcontext() as sink, progress_bar("Replaying") as progress:
        replayed = replay(
            site,
            files,
            out,
            floater_id=floater_id,
            resume=resume,
            tension=tension,
            threads=threads,
            progress=progress,
            sink=sink,
            workers=workers,
        )
        if sink:
            note(sink.finish(replayed.twins))
    for text in replayed.notes:
        note(text)
    _write_and_tell(replayed.twins, out, replayed.state_folder)


def run_report(state: Path, out: Path) -> None:
    """Write the outputs for saved state, which is only read."""
    folder = find_state_folder(state)
    _write_and_tell(load_twins(folder), out, folder)


def _write_and_tell(twins: list[Twin], out: Path, state_folder: Path) -> None:
    from moortwin.report.outputs import write_outputs
    from moortwin.report.verdict import bending_words, coverage, link_name, share, untold_alerts, verdict

    summary = write_outputs(twins, out, state_folder)
    messages = [f"{alert['level']}: {alert['message']}" for alert in untold_alerts(summary)]
    judged = verdict(summary)
    if not any(line["assessed_s"] for line in summary["lines"]):
        if summary["assessment"]["status"] == "fail":
            print(judged.headline, *judged.sentences, sep="\n")
        raise InputError(f"{summary['alerts'][0]['message']} `moortwin check SITE FILE` shows how a file is read.")
    records = summary["records"]
    print(
        ("Synthetic motion. " if summary["synthetic"] else "") + judged.headline,
        *judged.sentences,
        "In detail, as counted so far:",
        sep="\n",
    )
    for label, ranking in (("Wear", "wear"), ("Wear below the fairlead", "wear_below_fairlead")):
        if link := summary["worst"][ranking]:
            amount = f"{link['wear_depth_mm']:.3g} mm, {share(link['wear_share'])} of the allowance"
            print(f"  {label}: {amount}, on {link_name(link)}")
    if link := summary["worst"]["damage"]:
        print(f"  Damage: {link['damage']:.3g}, {share(link['fatigue_share'])} of the allowance, on {link_name(link)}")
    parts = [part for line in summary["lines"] for part in line["parts"] if part["curve"]]
    for kind in dict.fromkeys(part["kind"] for part in parts):
        part = max((part for part in parts if part["kind"] == kind), key=lambda part: part["fatigue_share"])
        amount = f"{part['damage']:.3g} ({part['curve']}), {share(part['fatigue_share'])} of the allowance"
        print(f"  Damage of {kind}: {amount}, on {part['name']} of line {part['floater']}/{part['line']}")
    if summary["bending"]:
        print(f"  {bending_words(summary['bending'])}")
    for line in summary["lines"]:
        if measured := line["measured"]:
            correlation, ratio = (
                "unknown" if measured[key] is None else f"{measured[key]:.3g}"
                for key in ("correlation", "damage_ratio")
            )
            bias = f"bias {measured['bias_n'] / 1e3:+.3g} kN, correlation {correlation}, damage ratio {ratio}"
            print(f"  Against measured tension, line {line['floater']}/{line['line']}: {bias}")
    adrift = f"; {records['used_by_lines_that_hold']:,} more by the lines that hold" * bool(
        records["used_by_lines_that_hold"]
    )
    print(
        f"  Records: {records['used']:,} of {records['read']:,} used, {coverage(summary['coverage'])} coverage{adrift}"
    )
    if len(messages) > _MOST_ALERTS_SHOWN:
        messages[_MOST_ALERTS_SHOWN:] = [f"... and {len(messages) - _MOST_ALERTS_SHOWN} more alerts in the report."]
    print(*messages, *summary["notes"], f"Report: {out / 'report.html'}", sep="\n")
