"""Messages decode to the records that a file would give, and what cannot be used is told apart."""

import json

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from moortwin.motion.readers import open_motion, read_blocks
from moortwin.motion.records import NO_TIME, Records
from moortwin.motion.time.times import parse_time, to_nanoseconds
from moortwin_services.broker.messages import LARGEST_MESSAGE, Decoder, as_records, encode
from moortwin_services.broker.publisher import _Pace
from support.builders import make_site, waves, write_motion

SENT_MS = 1_790_000_000_000
RECORD = {"time": 1_790_000_000.02, "surge": 1, "sway": 0.5, "heave": 0, "roll": 0, "pitch": 90, "yaw": 0}


def decode(content, key=b"a", floaters=("a", "b"), needs_key=True):
    value = content if isinstance(content, bytes | None) else json.dumps(content).encode()
    return Decoder(make_site(floaters=floaters).floaters, 366, needs_key=needs_key).decode(key, value, SENT_MS)


def test_a_files_records_pass_through_messages_bit_for_bit(tmp_path):
    time, pose = waves(2000, scale=30)
    columns = {"operating": [1, 0, "", 1] * 2500, "quality": [4, 0] * 5000, "synthetic": [1] * 10_000}
    path = write_motion(tmp_path / "motion.csv", time + 1_790_000_000, pose, **columns)
    ((records,),) = (block.records.values() for block in read_blocks(open_motion(path), make_site()))
    rows = [row for text in encode(records) for row in decode(text.encode()).rows]
    for name, array in as_records(rows).arrays().items():
        assert array.tobytes() == getattr(records, name).tobytes(), name


@given(st.integers(0, 1_800_000_000 * 10**9))
def test_any_time_passes_to_the_nanosecond(time):
    (text,) = encode(Records.of([time], np.zeros((1, 6))))
    assert decode(text.encode()).rows[0][0] == time


def test_missing_values_go_as_null_and_come_back_missing():
    texts = encode(Records.of([NO_TIME, 5], [[0.0] * 6, [np.inf, np.nan, 0, 0, 0, 0]]))
    assert "nan" not in "".join(texts).lower()
    records = as_records(decode(f"[{','.join(texts)}]".encode()).rows)
    assert records.time.tolist() == [NO_TIME, 5]
    assert np.isnan(records.pose).all()


@pytest.mark.parametrize(
    "text",
    [
        "1800000000.123",
        "1800000000.123456789",
        "-0.5",
        "1e3",
        "2027-01-15T08:00:00.123456789Z",
        "2027-01-15 08:00:00.1234567",
        "2027-01-15T17:00:00.02+09:00",
    ],
)
def test_a_time_reads_as_it_does_in_a_file(text):
    assert parse_time(text) == to_nanoseconds(pa.array([text]))[0]


def test_a_number_keeps_its_digits():
    assert decode(RECORD | {"time": 1800000000.123}).rows[0][0] == 1800000000123000000


@pytest.mark.parametrize(
    ("content", "reason", "words"),
    [
        (b"\xff\x00 not json", "malformed", "not JSON"),
        (None, "malformed", "not JSON"),
        (b"[" * 100_000, "malformed", "not JSON"),
        (7, "malformed", "The record"),
        ({"time": 1}, "malformed", "no column named surge"),
        (RECORD | {"sway": "0.5"}, "malformed", "sway"),
        (RECORD | {"heave": True}, "malformed", "heave"),
        (RECORD | {"operating": 2}, "malformed", "operating"),
        (RECORD | {"time": "noon"}, "malformed", "'noon'"),
        (RECORD | {"time": "25:61"}, "malformed", "'25:61'"),
        (RECORD | {"floater": "b"}, "malformed", "under the key"),
        (RECORD | {"floater": "c"}, "unknown_floater", "'c'"),
        (RECORD | {"yaw": float("nan")}, "non_finite", "yaw is NaN"),
        (RECORD | {"surge": None}, "non_finite", "surge is null"),
        (RECORD | {"time": float("inf")}, "non_finite", "time"),
        (RECORD | {"time": SENT_MS}, "absurd_time", "not milliseconds"),
        (RECORD | {"time": 1e300}, "absurd_time", "1e+300"),
        (RECORD | {"time": "2080-01-06T00:00:00Z"}, "absurd_time", "2080"),
        (RECORD | {"time": "0001-01-01T00:00:00+01:00"}, "absurd_time", "0001"),
        (RECORD | {"note": "x" * LARGEST_MESSAGE}, "oversized", "limit is 524,288"),
    ],
    ids=lambda value: repr(value)[-24:],
)
def test_what_is_wrong_is_named_and_counts_as_one_missing_record(content, reason, words):
    floater, rows, fault = decode(content)
    assert (floater, fault.reason) == ("a", reason)
    assert words in fault.detail
    assert np.isnan(as_records(rows).pose).tolist() == [[True] * 6]


def test_the_valid_records_of_a_list_are_kept():
    _, rows, fault = decode([RECORD, RECORD | {"roll": "x"}, RECORD | {"extra": [1], "operating": 1}])
    assert fault.detail.startswith("Record 2 of the list: roll")
    assert as_records(rows).pose[::2].tolist() == [[1, 0.5, 0, 0, np.pi / 2, 0]] * 2


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_is_honoured(encoding):
    assert decode(json.dumps(RECORD).encode(encoding)) == decode(RECORD)


def test_whose_a_message_is():
    assert decode(RECORD, b"c").fault.reason == "unknown_floater"
    assert decode(RECORD, None).fault.reason == "no_key"
    assert decode(RECORD, None, needs_key=False).fault.reason == "unknown_floater"
    assert decode([RECORD | {"floater": "b"}], None, needs_key=False)[::2] == ("b", None)
    assert decode(RECORD, None, ["a"], needs_key=False)[::2] == ("a", None)
    assert decode(RECORD | {"floater": 7}, b"7", ["7"])[::2] == ("7", None)


VALUES = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.integers(10**300, 10**400)
    | st.floats()
    | st.text("01e.:-TZ+\ud800"),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("floater"), inner),
    max_leaves=3,
)
FIELDS = st.dictionaries(st.sampled_from([*RECORD, "floater", "operating", "quality", "synthetic"]), VALUES, max_size=2)


@given(st.binary() | VALUES | FIELDS.map(RECORD.__or__), st.sampled_from([b"a", None, b"\xff"]))
def test_nothing_makes_decoding_fail(content, key):
    _, rows, fault = decode(content, key, needs_key=False)
    assert len(as_records(rows)) == len(rows)
    assert not fault or fault.detail.encode()


def test_a_wild_stamp_does_not_hold_up_a_paced_file():
    pace, times = _Pace(), np.array([10, 20, 30, 10**9, 50, NO_TIME, -(10**9), 80, 90, 100, 110])
    due = np.concatenate([pace.due(times[:4]), pace.due(times[4:6]), pace.due(times[6:])])
    assert due.tolist() == [NO_TIME, NO_TIME, 10, 20, 30, 30, 30, 30, 30, 80, 90]
