import gc
import os
import sys
from types import SimpleNamespace

import pytest
from hypothesis import settings

import servers
from moortwin_services.cli import main
from programs import UnavailableError
from support.live import Live
from support.places import do_without, shared_folder

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


_SLOWEST = ("live_faults", "live_recovery", "state", "live_service", "line_dynamics", "kafka_security", "scale")


def pytest_collection_modifyitems(items):
    """The slowest files start first, so that none is left running alone at the end."""
    order = {f"test_{name}": place for place, name in enumerate(_SLOWEST)}
    items.sort(key=lambda item: order.get(item.path.stem, len(order)))


def pytest_configure(config):
    """The project itself must use no forwarded name."""
    config.addinivalue_line("filterwarnings", "error:.*The old name keeps working:DeprecationWarning")


@pytest.fixture(scope="session")
def public_data():
    """The public records, which are not part of the repository."""
    return shared_folder("data")


@pytest.fixture(scope="session")
def grafana_schemas():
    return shared_folder("grafana-schemas")


@pytest.fixture(scope="session")
def make_server(tmp_path_factory):
    """Makes one of `servers` on a free port, not yet started."""
    os.environ["JAVA_TOOL_OPTIONS"] = "-XX:TieredStopAtLevel=1"  # A broker lives too briefly to repay more compiling.

    def make(kind, *arguments, **options):
        try:
            return kind(tmp_path_factory.mktemp(kind.__name__), servers.free_port(), *arguments, **options)
        except UnavailableError as error:
            do_without(str(error))

    return make


@pytest.fixture(scope="session")
def kafka(make_server):
    quick = {
        "group.min.session.timeout.ms": "1000",
        "group.max.session.timeout.ms": "60000",
        "log.cleaner.backoff.ms": "500",
    }
    with make_server(servers.kafka, quick) as server:
        yield server


@pytest.fixture(scope="session")
def influxdb(make_server):
    with make_server(servers.influxdb) as server:
        yield server


@pytest.fixture(autouse=True)
def no_outside_settings(monkeypatch):
    """A developer's own settings could point a test at real servers."""
    for name in [name for name in os.environ if name.startswith("MOORTWIN_")]:
        monkeypatch.delenv(name)


@pytest.fixture
def live(kafka, influxdb, moortwin):
    """A topic, a group and a database of the test's own, on real servers."""
    live = Live(kafka.start(), influxdb.start(), moortwin)
    yield live
    live.close()


@pytest.fixture
def moortwin(monkeypatch, capsys, tmp_path):
    """Run the command in this process, in an empty folder, and require its exit status."""
    monkeypatch.chdir(tmp_path)
    thresholds = gc.get_threshold()

    def run(*arguments, status=0):
        monkeypatch.setattr(sys, "argv", ["moortwin", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        captured = capsys.readouterr()
        assert (stop.value.code or 0) == status, captured.err
        return SimpleNamespace(out=captured.out, err=captured.err)

    yield run
    gc.set_threshold(*thresholds)
