import pytest

from betaphi.datasets.units import convert, factor, known_unit, split_header


@pytest.mark.parametrize(
    ("header", "name", "unit"),
    [
        ("M_ult_kNm", "M_ult", "kNm"),
        ("My (kN·m)", "My", "kNm"),
        ("My_kN_m", "My", "kNm"),
        ("Mcrl [in-kips]", "Mcrl", "kip-in"),
        ("P_TEST (KN)", "P_TEST", "kN"),
        ("Mn (kip-ft) AISI", "Mn AISI", "kip-ft"),
        ("P, кН", "P", "kN"),
        ("Load, N", "Load", "N"),
        ("P_pred_N", "P_pred", "N"),
        ("Load in kN", "Load", "kN"),
        ("fy / N/mm²", "fy", "N/mm2"),
        ("A (mm^2)", "A", "mm2"),
    ],
)
def test_units_in_headers(header, name, unit):
    assert split_header(header) == (name, known_unit(unit))
    assert known_unit(unit).label == unit


@pytest.mark.parametrize(
    "header",
    [
        "r_in",
        "M_N",
        "P_m",
        "b_t_f",
        "phi_P_a",
        "M_test/M_n",
        "M_test/Mn",
        "h/N",
        "P(crl,crd)",
        "M (FE)",
        "M at 300 °C",
    ],
)
def test_names_that_only_look_like_units(header):
    assert split_header(header) == (header, None)


# From the definitions: 1 lbf = 0.45359237 kg × 9.80665 m/s², and 1 in = 25.4 mm.
@pytest.mark.parametrize(
    ("source", "target", "expected"),
    [
        ("kNm", "N·mm", 1e6),
        ("kip", "kN", 0.45359237 * 9.80665),
        ("k-ft", "kNm", 0.45359237 * 9.80665 * 0.3048),
        ("ksi", "N/mm²", 453.59237 * 9.80665 / 25.4**2),
        ("tf", "kN", 9.80665),
        ("lbf/in", "kN/m", 0.45359237 * 9.80665 / 25.4),
        ("in4", "cm4", 2.54**4),
    ],
)
def test_factors(source, target, expected):
    assert factor(known_unit(source), known_unit(target)) == pytest.approx(expected, rel=1e-13)


def test_temperatures_have_an_offset():
    assert convert([32, 212], known_unit("°F"), known_unit("°C")) == pytest.approx([0, 100], abs=1e-9)
