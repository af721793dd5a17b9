"""The `moortwin` command: its arguments and exit status. Each command imports only what it needs."""

import gc
import io
import sys
from pathlib import Path
from typing import Annotated

import typer

from moortwin import __version__
from moortwin.errors import InputError
from moortwin_services.settings import without_secrets

_OBJECTS_BETWEEN_COLLECTIONS = 100_000
"""At Python's default, collecting among the objects that imports leave takes a tenth of a day's replay."""

_MOTION_FILES = "CSV, xlsx, Parquet, JSON Lines, NMEA, TOA5, Spotter or OpenFAST; or a folder of them."

app = typer.Typer(
    help="Tension, wear and fatigue of every mooring chain link, from a floater's measured motion.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

grafana = typer.Typer(help="Generate Grafana's dashboards and alert rules, or upload them.", no_args_is_help=True)
app.add_typer(grafana, name="grafana")

SiteFile = Annotated[Path, typer.Argument(metavar="SITE", help="The site file.", show_default=False)]
OutFolder = Annotated[Path, typer.Option("--out", metavar="DIR", help="Where to write the results.")]
FloaterId = Annotated[
    str | None,
    typer.Option("--floater", metavar="ID", help="Whose motion it is; with a floater column, the one to take."),
]
Force = Annotated[bool, typer.Option("--force", help="Replace a file that has other content.")]
Threads = Annotated[int | None, typer.Option(min=1, metavar="N", help="How many cores to use; by default all.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Use a Dask cluster, such as tcp://host:8786.")]
Datasource = Annotated[str | None, typer.Option(metavar="UID", help="Of Grafana's InfluxDB data source.")]


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"moortwin {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


@app.command()
def demo(out: OutFolder = Path("moortwin-demo")) -> None:
    """Replay a synthetic day of the example floater, and study its design."""
    from moortwin._util.examples import example_path
    from moortwin.workers import open_workers
    from moortwin_services.commands import analyses, campaigns

    campaigns.run_demo(out)
    with open_workers() as workers:
        analyses.follow_replay(analyses.plan_studies([example_path("studies/design.toml")], out), out, workers)


@app.command()
def init(folder: Annotated[Path, typer.Argument(metavar="DIR")], force: Force = False) -> None:
    """Write a commented site file, DIR/site.toml, and the example studies."""
    from moortwin_services.commands import sites

    path = sites.write_example_site(folder, force)
    sites.write_example_studies(folder, force)
    print(f"Wrote {path}, and example studies in {folder / 'studies'}. Edit the site, then run: moortwin check {path}")


@app.command("import")
def import_site(
    moordyn_file: Annotated[Path, typer.Argument(metavar="MOORDYN_FILE", help="A MoorDyn v1 or v2 input file.")],
    out: Annotated[Path, typer.Option(metavar="SITE", help="The site file to write.")],
    depth: Annotated[float | None, typer.Option(metavar="M", help="Water depth, if the file has none.")] = None,
    force: Force = False,
) -> None:
    """Make a site file from a MoorDyn input file."""
    from moortwin_services.commands import sites

    sites.import_site(moordyn_file, depth, out, force)


@app.command()
def check(
    site: SiteFile,
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A motion file or folder.")] = None,
    floater: FloaterId = None,
) -> None:
    """Validate a site, and show how it hangs and how FILE is read."""
    from moortwin_services.commands import checks

    checks.check(site, file, floater)


@app.command()
def simulate(
    site: SiteFile,
    hours: Annotated[float, typer.Option(metavar="H", help="The length of the campaign.")],
    out: Annotated[Path, typer.Option(metavar="FILE", help="A .csv or .parquet file.")],
    seed: Annotated[int, typer.Option(help="The same seed gives the same motion.")] = 0,
    rate: Annotated[float, typer.Option(metavar="HZ", help="Records a second.")] = 50.0,
    wave_height: Annotated[float, typer.Option(metavar="M", help="Mean significant wave height.")] = 2.0,
    noise: Annotated[float, typer.Option(help="Sensor noise, as a multiple of typical GPS noise.")] = 0.0,
    floater: Annotated[str | None, typer.Option(metavar="ID", help="Only this floater.")] = None,
) -> None:
    """Write seeded synthetic motion, labelled as such."""
    from moortwin.motion.synthetic import SyntheticCampaign
    from moortwin_services.commands import campaigns

    campaigns.simulate(site, SyntheticCampaign(hours, seed, rate, wave_height, noise), out, floater)


@app.command()
def replay(
    site: SiteFile,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help=_MOTION_FILES)],
    out: OutFolder,
    tension: Annotated[bool, typer.Option("--tension", help="Also write tension.csv.")] = False,
    floater: FloaterId = None,
    resume: Annotated[bool, typer.Option("--resume", help="Continue the campaign saved in DIR.")] = False,
    threads: Threads = None,
    influx: Annotated[bool, typer.Option("--influx", help="Also write to the site's InfluxDB.")] = False,
    analyze: Annotated[
        list[Path] | None, typer.Option(metavar="STUDY", help="Then run this study, into DIR/studies. Repeatable.")
    ] = None,
    scheduler: Scheduler = None,
) -> None:
    """Work out every link's wear and fatigue from recorded motion."""
    from moortwin.workers import open_workers
    from moortwin_services.commands import analyses, campaigns

    if scheduler and influx:
        raise InputError("--influx writes from this process alone. Leave out either it or --scheduler.")
    studies = analyses.plan_studies(analyze or [], out)
    with open_workers(scheduler, threads) as workers:
        campaigns.run_replay(
            site,
            files,
            out,
            floater_id=floater,
            resume=resume,
            tension=tension,
            threads=threads,
            influx=influx,
            workers=workers,
        )
        analyses.follow_replay(studies, out, workers)


@app.command()
def analyze(
    study: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file.", show_default=False)],
    out: OutFolder,
    replay: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For a design study: a replay's output, or a state folder.")
    ] = None,
    threads: Threads = None,
    scheduler: Scheduler = None,
) -> None:
    """Run a design, raft, plant or floater study."""
    from moortwin.workers import open_workers
    from moortwin_services.commands import analyses

    with open_workers(scheduler, threads) as workers:
        analyses.analyze(study, out, replay, workers)


@app.command()
def report(
    state: Annotated[Path, typer.Argument(metavar="STATE_DIR", help="A replay's output folder, or a state folder.")],
    out: OutFolder,
) -> None:
    """Write a replay's output files from the saved state of a replay or a worker."""
    from moortwin_services.commands import campaigns

    campaigns.run_report(state, out)


@app.command()
def serve(
    site: SiteFile,
    state: Annotated[Path, typer.Option(metavar="DIR", help="Where to keep a copy of the checkpoints.")],
    exit_when_idle: Annotated[
        float | None, typer.Option(metavar="S", min=0, help="End once caught up, and S seconds have passed.")
    ] = None,
    listen: Annotated[
        str | None, typer.Option(metavar="HOST:PORT", help="For health and metrics; by default 127.0.0.1:9480.")
    ] = None,
    accept_loss: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Let a floater whose history is lost start from new chain.")
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Also show the Kafka client's log.")] = False,
) -> None:
    """Run a live worker: motion from Kafka, results to InfluxDB, alerts to a webhook."""
    from moortwin_services.commands import serving

    serving.serve(
        site, state, exit_when_idle_s=exit_when_idle, listen=listen, accept_loss=accept_loss or [], verbose=verbose
    )


@app.command()
def publish(
    site: SiteFile,
    file: Annotated[Path, typer.Argument(metavar="FILE", help=f"{_MOTION_FILES} - takes NMEA from standard input.")],
    speed: Annotated[float, typer.Option(help="A multiple of real time; 0 is as fast as possible.")] = 1.0,
    floater: FloaterId = None,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="Move the records to start then: now, now-2h or ISO 8601.")
    ] = None,
    batch: Annotated[int, typer.Option(metavar="N", min=1, max=1000, help="The most records in a message.")] = 100,
) -> None:
    """Send motion files, or a receiver's sentences, to Kafka."""
    from moortwin_services.commands import serving

    serving.publish(site, file, floater, speed, batch, start)


@app.command()
def backup(site: SiteFile, out: Annotated[Path, typer.Option(metavar="DIR", help="A folder with no state.")]) -> None:
    """Copy every floater's newest checkpoint from Kafka into a state folder."""
    from moortwin_services.commands import backup

    backup.backup(site, out)


@grafana.command()
def build(
    site: Annotated[Path | None, typer.Argument(metavar="[SITE]", help="By default, the example site.")] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write them.")] = Path("dashboards"),
    datasource: Datasource = None,
) -> None:
    """Write the dashboards and alert rules, with the site's thresholds."""
    from moortwin_services.grafana import commands

    commands.build(site, out, datasource)


@grafana.command()
def push(
    site: SiteFile,
    url: Annotated[
        str, typer.Option(envvar="MOORTWIN_GRAFANA_URL", help="Grafana's address.")
    ] = "http://127.0.0.1:3000",
    datasource: Datasource = None,
) -> None:
    """Create or replace them in Grafana, through its API."""
    from moortwin_services.grafana import commands

    commands.push(site, url, datasource)


def main() -> None:
    """Exit with 0 when done, 2 for bad input or configuration, and 1 for anything else."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A user's names may not fit the terminal's encoding.
    try:
        app(prog_name="moortwin")
    except (InputError, OSError) as error:
        from moortwin_services.terminal import printable

        print(f"error: {printable(without_secrets(str(error)))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
