"""MoorDyn import."""

import tomllib

import pytest

from moortwin.errors import InputError
from moortwin.site.importers.moordyn import import_moordyn
from moortwin.site.load import validate_site
from support.moordyn_files import V2

V1 = """A synthetic mooring with three lines in its title
---------------------- LINE DICTIONARY -----------------------
1  NTypes - number of line types
LineType Diam MassDenInAir EA BA/-zeta Can Cat Cdn Cdt
(-) (m) (kg/m) (N) (Pa-s/-) (-) (-) (-) (-)
c100 0.18 199 8.54e8 -1 1.0 0.5 1.33 0.64
---------------------- NODE PROPERTIES -----------------------
3  NConnects - number of connections
Node Type X Y Z M V FX FY FZ CdA CA
(-) (-) (m) (m) (m) (kg) (m^3) (kN) (kN) (kN) (m^2) (-)
1 Fix 600 0 -100 0 0 0 0 0 0 0
2 Connect 200 0 -90 5000 0.6 0 0 0 0 0
3 Vessel 20 0 -10 0 0 0 0 0 0 0
---------------------- LINE PROPERTIES -----------------------
2  NLines - number of line objects
Line LineType UnstrLen NumSegs NodeAnch NodeFair Flags/Outputs
(-) (-) (m) (-) (-) (-) (-)
1 c100 450 20 1 2 -
2 c100 160 10 2 3 p
---------------------- SOLVER OPTIONS ------------------------
0.001 dtM - time step
---------------------- need this line ------------------------
"""


@pytest.fixture
def imported(tmp_path):
    def run(text, depth=100.0):
        (tmp_path / "lines.dat").write_text(text)
        return import_moordyn(tmp_path / "lines.dat", depth)

    return run


def test_decimal_commas_and_legacy_encodings(imported, tmp_path):
    for encoding in ("cp1252", "cp932", "utf-16-le"):
        (tmp_path / "lines.dat").write_text(V2.replace(".", ",").replace("Input File", "Input File, 30°"), encoding)
        assert import_moordyn(tmp_path / "lines.dat", 100.0).site == imported(V2).site


def test_both_versions_give_the_same_site_from_either_end(imported):
    result = imported(V1)
    assert result.site == imported(V2, None).site == validate_site(tomllib.loads(result.text))
    chain, (line,) = result.site.line_types["c100"], result.site.floater("a").lines
    assert (chain.kind, chain.diameter_mm) == ("studless", 100)
    assert (chain.drag_normal, chain.added_mass_normal, chain.drag_axial, chain.added_mass_axial) == (
        1.33,
        1,
        0.64,
        0.5,
    )
    assert (line.id, line.fairlead, line.anchor) == ("2", (20, 0, -10), (600, 0, -100))
    assert [(part.length, part.point_mass, part.point_volume) for part in line.segments] == [
        (160, 5000, 0.6),
        (450, 0, 0),
    ]
    assert "Inferred 100 mm studless chain" in result.notes[0]
    assert "Inferred 100 mm studless chain" in result.text


def test_renamed_coefficients_go_by_position(imported):
    expected = imported(V1).site
    assert imported(V1.replace("Can Cat Cdn Cdt", "a b c d")).site == expected
    assert imported(V2.replace("Cd Ca CdAx CaAx", "a b c d")).site == expected


def test_a_bar_diameter_is_noticed_and_the_size_taken_from_the_mass(imported):
    result = imported(V2.replace("0.18 199", "0.1 199"))
    assert result.site.line_types["c100"].diameter_mm == 100
    assert "seems to be the bar's diameter" in result.notes[1]


@pytest.mark.parametrize(
    ("name", "values", "kind", "diameter", "grade"),
    [
        ("main", "0.2495 381.6 1.76e9", "studlink", 132, "R3"),
        ("R4S_studlink", "0.189 219 8e8", "studlink", 100, "R4S"),
        ("main", "0.118 52.9 9.7e8", "wire", None, "R3"),
        ("main", "0.16 27 1.5e8", "rope", None, "R3"),
        ("polyester", "0.16 27 1.5e8|3e8", "rope", None, "R3"),
    ],
)
def test_the_kind_of_line_is_inferred(imported, name, values, kind, diameter, grade):
    text = V1.replace("0.18 199 8.54e8", values).replace("c100", name)
    line_type = imported(text).site.line_types[name]
    assert (line_type.kind, line_type.diameter_mm, line_type.grade) == (kind, diameter, grade)


def test_points_on_a_body_are_put_in_the_floaters_frame(imported):
    bodies = "--- BODIES ---\nID Attachment X0 Y0 Z0 r0 p0 y0\n(#) (-) (m) (m) (m) (deg) (deg) (deg)\n"
    bodies += "1 coupled 50 0 -2 0 0 90\n---------------------- POINTS"
    (line,) = (
        imported(V2.replace("---------------------- POINTS", bodies).replace("Coupled", "Body1")).site.floater().lines
    )
    assert (line.fairlead, line.anchor) == ((0, 20, -12), (550, 0, -100))


def test_a_depth_that_differs_from_the_files_is_pointed_out(imported):
    assert "WtrDpth" in imported(V2, 150).notes[0]


def test_anchors_above_the_given_depth_are_pointed_out(imported):
    assert any("50 m above the seabed" in note for note in imported(V1, 150).notes)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (V1, " 1.33 0.64", "", r"lines.dat, line 6: this row has 7 values and needs 9"),
        (V2, " 0.64 0.5 ", " ", r"lines.dat, line 6: this row has 8 values and needs 10"),
        (V2, "1 c100 2 1 450 20 -", "1 c100", r"line 18: this row has 2 values"),
        (V2, "1 c100 2 1 450 20 -", "1", r"line 18: this row has 1 values"),
        (V2, "1 ANCHOR 600 0 seabed 0 0 0 0", "1 ANCHOR 600 0", r"line 10: this row has 4 values"),
        (V2, "0.18", "0,18", r"line 6: diameter is '0,18'"),
        (V2, "0.18", "1e308", r"line 6: diameter is '1e308'"),
        (V2, "0.18", "1e-320", r"line 6: .*must all be above zero"),
        (V2, "8.54D8", "curve.txt", r"line 6: stiffness is 'curve.txt'"),
        (V2, "1 c100 2 1", "1 c10 2 1", r"line 18: unknown line type 'c10'. Did you mean 'c100'"),
        (V2, "1 c100 2 1", "1 c100 2 R1A", r"line 18: 'R1A' is not in the points table"),
        (V2, "1 ANCHOR", "1 Vessel", r"line 14: .*shared lines"),
        (V2, "2 C100", "3 c100 3 2 50 5 -\n2 c100", r"line 13: .*Bridles"),
        (V2, "3 Coupled", "3 Fixed", r"line 18: this line leads to no floater"),
        (V2, "3 Coupled", "3 Boat", r"line 14: unknown point attachment"),
        (V2, "3 Coupled", "2 Coupled", r"line 14: '2' is defined twice"),
        (V1, "5000 0.6 0 0 0", "5000 0.6 0 0 -9", r"line 12: a force on a point"),
        (V1, "-100", "-130", r"lines.dat: .*below the seabed"),
        (V1, "LINE DICTIONARY", "STUFF", r"found no rows under a '--- LINE TYPES ---'"),
    ],
)
def test_faults_name_the_file_and_line(imported, text, old, new, message):
    assert old in text
    with pytest.raises(InputError, match=message):
        imported(text.replace(old, new))


def test_the_depth_is_asked_for(imported):
    with pytest.raises(InputError, match="--depth"):
        imported(V1, None)


@pytest.mark.parametrize(
    ("name", "depth", "lines", "diameter"),
    [("volturnus/IEA-15-240-RWT-UMaineSemi_MoorDyn.dat", 200, 3, 185), ("chain_heave/WD0050_Chain.txt", None, 1, 140)],
)
def test_public_files(public_data, name, depth, lines, diameter):
    site = import_moordyn(public_data / name, depth).site
    (chain,) = site.line_types.values()
    assert len(site.floater().lines) == lines
    assert chain.diameter_mm == pytest.approx(diameter, abs=0.5)
