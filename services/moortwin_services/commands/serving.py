"""The commands of the live service."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from moortwin.errors import InputError, OutageError
from moortwin.motion.readers import read_blocks, reading_warnings
from moortwin.motion.readers.nmea import open_nmea_stream
from moortwin.motion.readers.recording import Recording
from moortwin.motion.records import LATEST_TIME
from moortwin.motion.synthetic import SyntheticCampaign, synthetic_records
from moortwin.motion.time.times import describe_time, parse_time
from moortwin.site.model import Site
from moortwin.twin.engine import Twin
from moortwin_services.broker.publisher import Publisher
from moortwin_services.commands.logs import start_log
from moortwin_services.commands.standard_input import arriving_lines
from moortwin_services.live.health import Health
from moortwin_services.live.worker import Worker
from moortwin_services.settings import load_live_site
from moortwin_services.terminal import note, progress_bar


def serve(
    site_path: Path,
    state: Path,
    *,
    exit_when_idle_s: float | None,
    listen: str | None,
    accept_loss: list[str],
    verbose: bool,
) -> None:
    """Run a worker until a signal, or until it is idle."""
    stopping = threading.Event()

    def stop(number: int, _: object) -> None:
        stopping.set()
        signal.signal(number, signal.SIG_DFL)  # A second one ends it at once, which is safe too.

    start_log(verbose=verbose)
    with ExitStack() as resources:
        for number in (signal.SIGTERM, signal.SIGINT):
            resources.callback(signal.signal, number, signal.signal(number, stop))
        site = load_live_site(site_path)
        lost = [site.floater(name).id for name in accept_loss]
        health = resources.enter_context(closing(Health(listen or site.service.listen)))
        worker = Worker(site, state, health, resources, lost)
        _compile_kernels(site)
        worker.run(stopping.is_set, exit_when_idle_s)


def _compile_kernels(site: Site) -> None:
    """On a new machine this takes a minute, which must not be spent holding partitions."""
    name = site.floaters[0].id
    twin = Twin(site, name, threads=1)
    twin.advance(next(synthetic_records(site, name, SyntheticCampaign(hours=0.02, rate_hz=5))))
    twin.results()


def publish(site_path: Path, path: Path, floater_id: str | None, speed: float, batch: int, start: str | None) -> None:
    """Send a motion file, a folder of them, or for `-` the sentences on standard input, to the site's topic."""
    start_log()
    site = load_live_site(site_path)
    if str(path) == "-":
        _publish_input(site, floater_id, batch, start)
        return
    recording = Recording([path], site, floater_id)
    first = recording.start
    if not 0 <= speed < float("inf"):
        raise InputError(f"--speed is {speed}. Give a multiple of real time, or 0 for as fast as possible.")
    new_start = None if start in (None, "now") else _start_time(str(start))
    for text in recording.notes:
        note(text)
    publisher = Publisher(site.kafka, speed, batch)
    # Whole seconds keep each record where it was among the twin's samples.
    shift = round((time.time_ns() if new_start is None else new_start) - first, -9) if start else 0
    began = describe_time(first + shift)
    again = "Publishing again is harmless"
    if start:
        again += f" with --start {began.removesuffix(' s')}, which gives the same times"
    with _telling_what_was_sent(publisher, again), progress_bar("Publishing") as progress:
        publisher.publish(recording.blocks(), first, shift, progress)
    print(f"Published {publisher.confirmed:,} records to '{site.kafka.topic}', from about {began}.")


def _publish_input(site: Site, floater_id: str | None, batch: int, start: str | None) -> None:
    """A receiver sets the pace and the times."""
    if start:
        raise InputError("--start moves the times of a file. Leave it out for standard input, or give the file's name.")
    if floater_id is None and len(site.floaters) > 1:
        raise InputError("standard input: the site has several floaters. Say whose motion this is with --floater.")
    floater, publisher = site.floater(floater_id), Publisher(site.kafka, 0, batch)
    with _telling_what_was_sent(publisher, "What arrives while nothing is publishing is lost"):
        source = open_nmea_stream("standard input", arriving_lines(), floater.input, time.time_ns())
        for text in reading_warnings(source, [floater]):
            note(text)
        publisher.publish(read_blocks(source, site, floater.id), 0, 0, lambda _: None)
    print(f"Published {publisher.confirmed:,} records to '{site.kafka.topic}'.")


@contextmanager
def _telling_what_was_sent(publisher: Publisher, advice: str) -> Iterator[None]:
    with closing(publisher):
        try:
            yield
        except (InputError, OutageError) as error:
            raise type(error)(f"{error} At least {publisher.confirmed:,} records were sent. {advice}.") from None
        except KeyboardInterrupt:
            note(f"At least {publisher.confirmed:,} records were sent. {advice}.")
            raise


def _start_time(text: str) -> int:
    """ISO 8601, seconds, or minutes, hours or days before now."""
    with suppress(ValueError):
        if unit := {"m": 60, "h": 3600, "d": 86_400}.get(text[-1:]) if text.startswith("now-") else None:
            start = time.time_ns() - unit * parse_time(text[4:-1])
        else:
            start = parse_time(text)
        if 0 <= start < LATEST_TIME:
            return start
    raise InputError(f"--start is {text!r}. Give now, a time before it such as now-2h, or ISO 8601 from 1970 on.")
