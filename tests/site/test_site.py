"""Site files: the catalogue, and errors that name the place and the fix."""

import math
import re

import pytest

from moortwin._util.examples import example_path
from moortwin.errors import InputError
from moortwin.site.load import validate_site
from moortwin.site_file import load_site
from support.builders import line, make_site, site_content

EXAMPLE = example_path("site.toml").read_text()


def test_catalogue_values_by_hand():
    chain = make_site().line_type("chain")
    assert chain.mass_per_length == pytest.approx(381.5856)
    assert chain.submerged_weight == pytest.approx(0.87 * 381.5856 * 9.80665)
    assert chain.axial_stiffness == pytest.approx(1.759824e9)
    assert chain.breaking_load == pytest.approx(14_508e3, abs=500)
    assert chain.reference_breaking_load == pytest.approx(12_294e3, abs=500)
    assert (chain.volume_diameter, chain.drag_normal) == pytest.approx((0.24948, 1.376))


def test_given_values_win_over_the_catalogue():
    material = make_site(chain={"mass_per_length": 400, "volume_diameter": 0.2, "breaking_load": 9e6}).material("chain")
    assert material.submerged_weight == pytest.approx((400 - 1025 * math.pi * 0.01) * 9.80665)
    assert material.breaking_load == 9e6
    assert make_site(chain={"submerged_weight": 1000}).material("chain").submerged_weight == 1000


def test_the_example_has_six_lines_of_1326_links():
    site = load_site(example_path("site.toml"))
    assert [site.link_count(each) for each in site.floater().lines] == [1326] * 6


def test_the_examples_commented_keys_are_real_and_show_the_defaults(tmp_path):
    (tmp_path / "site.toml").write_text(re.sub(r"^# (\w+ = |\[floaters|\[\[)", r"\1", EXAMPLE, flags=re.MULTILINE))
    spelt_out, plain = load_site(tmp_path / "site.toml"), load_site(example_path("site.toml"))
    for section in ("site", "line_types", "wear", "fatigue", "corrosion", "bending"):
        assert getattr(spelt_out, section) == getattr(plain, section)
    assert spelt_out.signal.working_rate_hz == plain.signal.working_rate_hz
    assert spelt_out.limits.wear_allowance(132) == pytest.approx(plain.limits.wear_allowance(132))


def test_service_sections_are_accepted():
    site = make_site(
        kafka={"bootstrap": "127.0.0.1:1", "topic": "t", "group": "g"}, influx={"api": "v2", "bucket": "b"}
    )
    assert (site.kafka.topic, site.influx.api) == ("t", "v2")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("water_depth =", "water_dept =", "site.water_dept: unknown key. Did you mean 'water_depth'?"),
        ("[signal]", "[signals]", "signals: unknown key. Did you mean 'signal'?"),
        ("diameter_mm =", "diameter =", "line_types.r3s_132.diameter: unknown key. Did you mean 'diameter_mm'?"),
        (
            "length = 700.0",
            "lenght = 700.0",
            "floaters[1].lines[1].segments[1].lenght: unknown key. Did you mean 'length'?",
        ),
        ("[fatigue]", "[fatigue]\ncurve = { loga = 1 }", "fatigue.curve.loga: unknown key. Did you mean 'log_a'?"),
        ("water_depth = 120.0", "", "site.water_depth: missing"),
        ("water_depth = 120.0", 'water_depth = "120 m"', "found '120 m'. It should be a number"),
        ("water_depth = 120.0", "water_depth = nan", "site.water_depth: found nan"),
        ("water_depth = 120.0", "water_depth = 120,0", "line 7"),
        ("water_depth = 120.0", "water_depth = 100.0", "line '1': the anchor at z = -120 is below the seabed"),
        ("length = 700.0", "length = -700.0", "segments[1].length: found -700.0"),
        ("diameter_mm = 132 ", "diameter_mm = 0.132", "in millimetres"),
        ("# seabed_friction = 0.0", "submerged_weight = 1e300", "submerged_weight: found 1e+300"),
        ('"R3S"', '"R9"', "'R3S'"),
        ('type = "r3s_132"', 'type = "r3s132"', "line '1': segment type 'r3s132' is not in [line_types]. Did you mean"),
        ('id = "2"', 'id = "1"', "2 lines have the id '1'"),
        ('id = "a"', 'id = "../a"', "cannot be an id"),
        ('id = "a"', 'id = "=1+1"', "cannot be an id"),
        ("[30.0, 0.0, -10.0]", "[30.0, 0.0]", "floaters[1].lines[1].fairlead: found [30.0, 0.0]. Give three numbers"),
        ("[30.0, 0.0, -10.0]", "[30.0, 0.0, -130.0]", "the fairlead is at or below the seabed"),
        ("0.0, -120.0]", "0.0, 120.0]", "z is up"),
        ('"studlink" ', '"wire"', "Give mass_per_length and axial_stiffness"),
        ('# fairlead_kind = "fixed"', 'fairlead_kind = "shoe"', "shoe_radius"),
        ("length = 700.0", "length = 700.0, point_mass = 1.0", "the last segment ends at the anchor"),
        ("# rate_hz = 5.0", "rate_hz = 1.0", "would alias"),
        ("# scf_table = [[0, 4.0]", "scf_table = [[9, 4.0]", "depths that rise from 0"),
        ('lines = "quasi-static"', 'lines = "magic"', "model.lines: found 'magic'. It should be 'quasi-static'"),
    ],
)
def test_a_mistake_gets_one_message_with_its_place(tmp_path, old, new, message):
    assert old in EXAMPLE
    path = tmp_path / "site.toml"
    path.write_text(EXAMPLE.replace(old, new, 1))
    with pytest.raises(InputError) as raised:
        load_site(path)
    assert str(raised.value).startswith(str(path))
    assert message in str(raised.value)
    assert "\n" not in str(raised.value)


def test_too_many_links_are_refused():
    with pytest.raises(InputError, match="the limit is 200,000"):
        validate_site(site_content([line(segments=[{"type": "chain", "length": 7000}])], chain={"diameter_mm": 1.32}))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows(tmp_path, encoding):
    (tmp_path / "site.toml").write_text(EXAMPLE, encoding=encoding, newline="\r\n")
    assert load_site(tmp_path / "site.toml") == load_site(example_path("site.toml"))


@pytest.mark.parametrize(("name", "encoding"), [("Utsira Sør", "cp1252"), ("福島沖", "cp932"), ("福島沖", "utf-16-le")])
def test_a_name_in_a_legacy_encoding(tmp_path, name, encoding):
    (tmp_path / "site.toml").write_text(EXAMPLE.replace('"example"', f'"{name}"'), encoding=encoding)
    assert load_site(tmp_path / "site.toml").site.name == name


def test_a_stray_byte_in_a_remark_does_not_garble_a_name(tmp_path):
    (tmp_path / "site.toml").write_bytes(b"# \xb0\n" + EXAMPLE.replace('"example"', '"Sørø"').encode())
    assert load_site(tmp_path / "site.toml").site.name == "Sørø"


def test_a_name_in_another_alphabet_is_not_garbled(tmp_path):
    (tmp_path / "site.toml").write_text(EXAMPLE.replace('"example"', '"Мурманск"'), encoding="cp1251")
    with pytest.raises(InputError, match="line 6: the text is not UTF-8"):
        load_site(tmp_path / "site.toml")


@pytest.mark.parametrize(
    ("old", "new", "mend"),
    [
        ('"example"', "\u201cexample\u201d", "curly quotes"),
        ('"example"', "example", "double quotes"),
        ("= 120.0", "= 120,5", "decimal point"),
        ("= 120.0", "= 120 m", "Leave the unit out"),
        ("= 120.0", "=\u00a0120.0", "no-break"),
        (
            "[model]",
            "[floaters.input]\ncolumns = { rol = 'r' }\n[model]",
            "columns.rol: unknown key. Did you mean 'roll'",
        ),
        ("[model]", "[floaters.input]\ntime_zone = '../../etc/passwd'\n[model]", "is no time zone"),
        ("[model]", "[floaters.input]\nencoding = 'zip'\n[model]", "is no text encoding"),
    ],
)
def test_slips_are_named(tmp_path, old, new, mend):
    (tmp_path / "site.toml").write_text(EXAMPLE.replace(old, new, 1), encoding="utf-8")
    with pytest.raises(InputError, match=mend):
        load_site(tmp_path / "site.toml")
