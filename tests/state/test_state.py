"""The state is the same bit for bit however the records arrive, and is refused where it does not belong."""

import hashlib
import shutil
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import tomlkit
from hypothesis import given, settings
from hypothesis import strategies as st

from moortwin._util.files import replacing
from moortwin.errors import InputError
from moortwin.state import file_format
from moortwin.state.file_format import FORMAT_VERSION
from moortwin.statistics.windows import Closed
from moortwin.twin.engine import Twin
from support.builders import line, make_site, read_table, records, waves
from support.compound_line import COMPOUND
from support.places import SAVED_STATE

LINES = [
    line(),
    line(id="shoe", fairlead=[0, 30, 8], anchor=[0, 685, -120], fairlead_kind="shoe", shoe_radius=3.0),
    line(id="mixed", fairlead=[-30, 0, -10], anchor=[-690, 0, -120], segments=COMPOUND, fairlead_kind="swivel"),
    line(id="slack", fairlead=[0, -30, -10], anchor=[0, -624, -125], seabed_slope=1.0),
]
MAINTENANCE = [
    {"date": 40, "line": "shoe", "action": "pay-in", "links": 3},
    {"date": 100, "line": "mixed", "action": "replace", "segment": 3},
    {"date": 260, "line": "shoe", "action": "pay-out", "links": 5},
]
COUNT = 2400
MODELS = ["quasi-static", "simplified-dynamic", "dynamic"]


@cache
def campaign(cutoff, seed, model="quasi-static"):
    """A growing storm with gaps, repeats, late and wild stamps, missing values and motion out of reach."""
    random, (time, pose) = np.random.default_rng(seed), waves(COUNT / 10, rate=10, seed=seed)
    pose *= np.linspace(0.2, 3, COUNT)[:, None]
    time = time + 50 * (np.arange(COUNT) // 700) + random.uniform(0, 0.02, COUNT)
    faults = random.choice(COUNT, (5, 6), replace=False)
    time[faults[0]], pose[faults[1], 1], pose[faults[2], 0], pose[faults[3], 2] = time[faults[0] - 1], np.nan, 900, -112
    time[faults[4]] += [-5, -1, 0.5, 30, 86_400, 1e6]
    measured = np.where((np.arange(COUNT) % 900 < 500)[:, None], 1e6 + 1e5 * pose[:, 2:], np.nan)
    block = records(time, pose, operating=np.arange(COUNT) // 500 % 3, tension=measured)
    settings = {"signal": {"cutoff_hz": cutoff}, "bending": {"enabled": True}, "model": {"lines": model}}
    site = make_site(LINES, sensor=(2, 1, 15), maintenance=MAINTENANCE, **settings)
    twin = Twin(site, threads=1)
    return site, block, twin.advance(block, snapshot_every_s=100), twin.to_bytes()


def as_bytes(parts):
    """All that some calls of `advance` gave, joined."""
    arrays = {
        name: [getattr(part, name) for part in parts] for name in ("time", "pose", "tension", "touchdown", "regime")
    }
    observed = [part.observed for part in parts]
    arrays |= {name: [getattr(part, name) for part in observed] for name in ("quality", "condition")}
    for width in ("seconds", "minutes"):
        arrays |= {
            f"{width}.{name}": [getattr(getattr(part, width), name) for part in observed] for name in Closed._fields
        }
    snapshots = [snapshot for part in parts for snapshot in part.snapshots]
    arrays["snapshots"] = [column for one in snapshots for line in one.lines.values() for column in line.values()]
    assert all(sum(map(len, pieces)) for pieces in arrays.values())
    return {name: np.concatenate(pieces).tobytes() for name, pieces in arrays.items()} | {
        "alerts": sorted(
            (event for part in observed for event in part.alerts), key=lambda event: (event.time, event.id)
        ),
        "snapshot times": [snapshot.time for snapshot in snapshots],
    }


Step = st.tuples(st.integers(0, COUNT), st.sampled_from(["go on", "restore", "read"]), st.sampled_from([1, 2]))


@settings(max_examples=20)
@given(st.sampled_from([0, 1.0]), st.integers(0, 2), st.lists(Step, max_size=8))
@pytest.mark.parametrize("model", MODELS)
def test_any_split_restore_and_thread_count_give_the_same_bits(model, cutoff, seed, steps):
    site, block, whole, expected = campaign(cutoff, seed, model)
    twin, start, parts = Twin(site, threads=2), 0, []
    for end, action, threads in [*sorted(steps), (COUNT, "go on", 1)]:
        parts.append(twin.advance(block[start:end].trimmed(), snapshot_every_s=100))
        if action == "restore":
            twin = Twin.from_bytes(twin.to_bytes(), site, threads=threads)
        elif action == "read":
            twin.results()
        start = end
    assert twin.to_bytes() == expected
    assert as_bytes(parts) == as_bytes([whole])


@pytest.mark.parametrize(("cutoff", "model"), [(0, "quasi-static"), *((1.0, model) for model in MODELS)])
def test_one_record_at_a_time_gives_the_same_bits(cutoff, model):
    site, block, _, expected = campaign(cutoff, 0, model)
    twin = Twin(site, threads=1)
    for index in range(COUNT):
        twin.advance(block[index : index + 1].trimmed())
    assert twin.to_bytes() == expected
    assert twin.results().record_counts.read == COUNT


def saved(**options):
    twin = Twin(make_site(**options))
    twin.advance(records(*waves(10)))
    return twin.to_bytes()


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"lines": [line(anchor=[695.0, 0, -120])]}, r"line '1' anchor was \[694.0, 0.0, -120.0\] and is now \[695"),
        ({"lines": [line(segments=[{"type": "chain", "length": 701.0}])]}, "line '1' segment 1 length was 700.0"),
        ({"lines": [line(), line(id="2")]}, "the list of lines"),
        ({"sensor": (0, 0, 1)}, "sensor was"),
        ({"chain": {"diameter_mm": 130}}, "line_types.chain.diameter_mm was 132"),
        ({"signal": {"cutoff_hz": 1}}, "signal.cutoff_hz"),
        ({"fatigue": {"environment": "air"}}, "fatigue.environment"),
        ({"model": {"lines": "dynamic"}}, "model.lines was quasi-static"),
        ({"floaters": ["b"]}, "which the site does not have"),
    ],
)
def test_state_for_another_geometry_is_refused_by_name(options, named):
    with pytest.raises(InputError, match=f"floater 'a'.*{named}"):
        Twin.from_bytes(saved(), make_site(**options))


def test_limits_corrosion_and_other_floaters_may_change():
    site = make_site(chain={"corrosion_mm": 4}, limits={"wear_allowance_mm": 5}, floaters=["a", "b"])
    results = Twin.from_bytes(saved(), site).results()
    assert results.record_counts.used == 50
    assert results.lines[0].links.scf[-1] == pytest.approx(4.14)


def test_any_damage_to_the_bytes_is_found():
    data = saved()
    for position in [*range(50), *range(50, len(data), 997)]:
        with pytest.raises(InputError, match=r"damaged|not moortwin state"):
            Twin.from_bytes(data[:position] + bytes([data[position] ^ 1]) + data[position + 1 :])
        with pytest.raises(InputError, match=r"damaged|not moortwin state"):
            Twin.from_bytes(data[:position])


def test_a_later_format_asks_for_an_upgrade():
    version, payload = (FORMAT_VERSION + 1).to_bytes(4, "little"), saved()[44:]
    with pytest.raises(InputError, match=rf"format {FORMAT_VERSION + 1}.*Upgrade"):
        Twin.from_bytes(b"MOORTWIN" + version + hashlib.sha256(version + payload).digest() + payload)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    def write_and_fail():
        with replacing(path) as file:
            file.write(b"new")
            raise OSError

    path = tmp_path / "a.state"
    path.write_bytes(b"old")
    with pytest.raises(OSError):  # noqa: PT011
        write_and_fail()
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


FORMAT_1 = SAVED_STATE / "format_1"


def test_state_of_format_1_opens_whole_and_continues(moortwin):
    """The folder holds what `replay --tension` wrote for first.csv. It must never be made again."""
    moortwin("report", FORMAT_1, "--out", "again")
    for name in ("links.csv", "tension.csv"):
        expected, found = read_table(FORMAT_1 / name), read_table(Path("again") / name)
        for column in expected.dtype.names:
            np.testing.assert_allclose(found[column], expected[column], rtol=1e-9)

    shutil.copytree(FORMAT_1 / "state", "resumed/state")
    moortwin("replay", FORMAT_1 / "site.toml", FORMAT_1 / "second.csv", "--out", "resumed", "--resume")
    as_counted = tomlkit.parse((FORMAT_1 / "site.toml").read_text())
    as_counted.setdefault("wear", {})["friction"] = 0.0
    Path("site.toml").write_text(tomlkit.dumps(as_counted))
    moortwin("replay", "site.toml", FORMAT_1 / "first.csv", FORMAT_1 / "second.csv", "--out", "whole")
    expected, found = read_table("whole/links.csv"), read_table("resumed/links.csv")
    for column in set(expected.dtype.names) - {"damage_with_bending"}:  # The first part is by the first estimate.
        np.testing.assert_allclose(found[column], expected[column], rtol=1e-4)


@pytest.mark.parametrize("name", ["format_1", "format_2", "format_3/quasi-static", "format_3/dynamic", "format_4"])
def test_the_totals_behind_the_alerts_take_in_the_records_of_an_earlier_format(name):
    (path,) = (SAVED_STATE / name / "state").glob("*.state")
    twin = Twin.from_bytes(path.read_bytes())
    again = Twin.from_bytes(file_format.encode(*file_format.decode(path.read_bytes(), name)))
    assert again.to_bytes() == twin.to_bytes() == Twin.from_bytes(twin.to_bytes()).to_bytes()
    results = twin.results()
    (totals,), counts = results.record_totals, results.record_counts
    found = totals["verdicts"].sum(), totals["covered"], totals["missed"], totals["steps"], totals["moved"] > 0
    assert found == (counts.read, counts.covered, counts.span - counts.covered, counts.steps, True)


def test_tension_is_held_to_the_corroded_breaking_load_whenever_that_is_entered():
    """The catalogue's breaking load goes as D^2 (44 - 0.08 D)."""
    block, corroded = records(*waves(60)), make_site(chain={"corrosion_mm": 12})
    new, old = Twin(make_site()), Twin(corroded)
    shares = [twin.advance(block).observed.seconds.lines["utilisation"] for twin in (new, old)]
    left = 120**2 * (44 - 0.08 * 120) / (132**2 * (44 - 0.08 * 132))
    assert shares[0] / shares[1] == pytest.approx(left)
    for twin in (old, Twin.from_bytes(new.to_bytes(), corroded)):
        assert twin.results().lines[0].utilisation == pytest.approx(new.results().lines[0].utilisation / left)
