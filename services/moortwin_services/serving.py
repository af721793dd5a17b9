"""The commands of the live service."""

import signal
import threading
import time
from contextlib import ExitStack, closing
from pathlib import Path

from moortwin.errors import InputError, OutageError
from moortwin.motion.readers import in_time_order, open_motion, reading_warnings
from moortwin.motion.records import LATEST_TIME
from moortwin.motion.synthetic import Campaign, synthetic_records
from moortwin.motion.times import describe_time, parse_time
from moortwin.site.model import Site
from moortwin.twin.engine import Twin
from moortwin_services.broker.publisher import Publisher
from moortwin_services.live.health import Health
from moortwin_services.live.worker import Worker
from moortwin_services.logs import start_log
from moortwin_services.overrides import load_live_site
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
    """On a new machine this takes half a minute, which must not be spent holding partitions."""
    name = site.floaters[0].id
    twin = Twin(site, name, threads=1)
    twin.advance(next(synthetic_records(site, name, Campaign(hours=0.02, rate_hz=5))))
    twin.results()


def publish(site_path: Path, path: Path, floater_id: str | None, speed: float, batch: int, start: str | None) -> None:
    """Send a motion file to the site's topic."""
    start_log()
    site, source = load_live_site(site_path), open_motion(path)
    ((first, _),) = in_time_order([source], site, floater_id)
    if not 0 <= speed < float("inf"):
        raise InputError(f"--speed is {speed}. Give a multiple of real time, or 0 for as fast as possible.")
    new_start = None if start in (None, "now") else _start_time(str(start))
    for text in reading_warnings(source, site.selected(floater_id)):
        note(text)
    publisher = Publisher(site.kafka, speed, batch)
    # Whole seconds keep each record where it was among the twin's samples.
    shift = round((time.time_ns() if new_start is None else new_start) - first, -9) if start else 0
    again = "Publishing again is harmless"
    if start:
        again += f" with --start {describe_time(first + shift).removesuffix(' s')}, which gives the same times"
    with closing(publisher), progress_bar("Publishing") as progress:
        try:
            publisher.publish(source, site, floater_id, first, shift, progress)
        except (InputError, OutageError) as error:
            raise type(error)(f"{error} At least {publisher.confirmed:,} records were sent. {again}.") from None
        except KeyboardInterrupt:
            note(f"At least {publisher.confirmed:,} records were sent. {again}.")
            raise
    print(
        f"Published {publisher.confirmed:,} records to '{site.kafka.topic}', from about {describe_time(first + shift)}."
    )


def _start_time(text: str) -> int:
    """ISO 8601, seconds, or minutes, hours or days before now."""
    try:
        if unit := {"m": 60, "h": 3600, "d": 86_400}.get(text[-1:]) if text.startswith("now-") else None:
            start = time.time_ns() - unit * parse_time(text[4:-1])
        else:
            start = parse_time(text)
        if 0 <= start < LATEST_TIME:
            return start
    except ValueError:
        pass
    raise InputError(f"--start is {text!r}. Give now, a time before it such as now-2h, or ISO 8601 from 1970 on.")
