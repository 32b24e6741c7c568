"""A reader with a calculator gets the worked example's answer from the printed text."""

import io
import math
import re

import numpy as np
import pandas as pd
import pytest

from betaphi.calibration import calibrate
from betaphi.reports.terminal import show

QUICK = {"tested": "M_kNm", "resamples": 0, "quick": True, "workers": 1}
CURVE = {"a": (0.5, 1.2), "b": 0.15, "c": 0.41, "lambda0": 0.65, "y0": 1.1}
LOADS = {"My": "My_kNm", "Mcrl": "Mcrl_kNm"}


def beams():
    rng = np.random.default_rng(2)
    lam, hole, my = rng.uniform(0.3, 2.5, 40), rng.choice([0, 20, 50, 70], 40), rng.uniform(5, 90, 40)
    table = {"kind": ["A", "B"] * 20, "hole_pct": hole, "skew": rng.uniform(-2, -1, 40), "My_kNm": my}
    table |= {
        "Mcrl_kNm": my / lam**2,
        "Mcrd_kNm": my * rng.uniform(0.3, 3, 40),
        "Mynet_kNm": my * (1 - hole / 200),
    }
    strength = my * np.minimum(1, 0.8 * lam**-0.8) * (1 - 0.3 * (hole / 100) ** 2)
    return pd.DataFrame(table | {"M_kNm": strength * rng.lognormal(0, 0.04, 40)})


def run(tables=None, **options):
    tables = {"columns": {"h": "hole_pct / 100"}} | (tables or {})
    tables["calibration"] = {"cross_validate": False} | tables.get("calibration", {})
    results = calibrate(beams(), tables=tables, **QUICK | options)
    show(results, verbose=True, file=(file := io.StringIO()))
    summary, example = re.search(
        r"(?s)(.*)Worked example\n(.*?tested strength is \S+)", file.getvalue()
    ).groups()
    return results, summary, example


def by_hand(text, names=()):
    for sign, python in {"−": "-", "·": "*", "^": "**", "≤": "<="}.items():
        text = text.replace(sign, python)
    return eval(text, {"sqrt": math.sqrt, **dict(names)})


def check_each_line(example):
    """The numbers of each line give its result, to a unit in the last digit. Returns the results."""
    found = {}
    for name, numbers, result in re.findall(r"(?m)^  (\S+) = (?:.* = )?(.*) = (\S+)(?: [>≤] .*)?$", example):
        assert by_hand(numbers) == pytest.approx(
            float(result), abs=10.0 ** (math.floor(math.log10(float(result))) - 3)
        )
        found[name] = float(result)
    return found


@pytest.mark.parametrize(
    "options",
    [
        {},
        {
            "loads": LOADS | {"Mcrd": "Mcrd_kNm", "Mynet": "Mynet_kNm"},
            "tables": {"calibration": {"hole_option": 5}},
        },
    ],
)
def test_the_printed_curve_and_the_printed_inputs_give_the_printed_strength(options):
    coefficients = CURVE | {"k": (0, 1), "p": 0.0123}
    results, summary, example = run(
        factor="(1 - k * h**2) * (1 + p * skew)", coefficients=coefficients, **{"loads": LOADS} | options
    )
    steps, flat = check_each_line(example), " ".join(example.split())
    row = beams().iloc[results.specimens.line.index(int(re.search(r"on line (\d+)", flat)[1]))]
    names = {name: float(re.search(rf"{name} = (\S+) kNm", flat)[1]) for name in ("My", "Mcrl")}
    names |= {
        name: by_hand(re.search(rf"(?m)^{name} .*?  +(\S+)  +\S+ to", example)[1]) for name in ("h", "skew")
    }
    assert list(names.values()) == pytest.approx(
        [row.My_kNm, row.Mcrl_kNm, row.hole_pct / 100, row["skew"]], rel=1e-4
    )
    for name in "λρ":
        names[name] = by_hand(re.search(rf"(?m)^  {name} = (.*)", summary)[1], names)
    (ratio,) = [
        one for one, when in re.findall(r"Mnl?/My = (.*)   for (.*)", summary) if by_hand(when, names)
    ]
    strength, model = by_hand(ratio, names) * names["My"], results.model("calibrated")
    assert strength == pytest.approx(model.predicted[row.name], rel=3e-4) and 0 < names["h"] < 0.7
    assert steps["φ·Mn"] == pytest.approx(model.phi * strength, rel=6e-4) and len(steps) == 4


def test_a_formula_in_its_own_unit_with_values_for_each_group():
    results, _, example = run(
        equation="k * Mcrl_kNm**0.4 * My_kNm**0.6 * (1 - 0.3 * h**2) * (1.01 if kind == 'A' else 1)",
        coefficients={"k": (300, 1500)},
        equation_unit="Nm",
        by="kind",
        per_group="coefficients",
    )
    steps, flat = check_each_line(example), " ".join(example.split())
    row = results.specimens.line.index(int(re.search(r"on line (\d+)", flat)[1]))
    model = results.model("calibrated")
    assert f"in the group kind = {beams().kind[row]}" in flat
    assert steps["Rn"] == pytest.approx(1000 * model.predicted[row], rel=5e-4)
    assert steps["φ·Rn"] == pytest.approx(model.phi * model.predicted[row], rel=5e-4)


def test_where_another_mode_always_governs_the_example_says_so():
    loads = LOADS | {"Mcrd": "0.02 * My_kNm"}
    results, _, example = run(coefficients=CURVE | {"a": 0.9}, loads=loads, phi=0.5)
    row, steps = results.calibration.example.row, check_each_line(example)
    assert "(distortional) is lower, and governs" in " ".join(example.split())
    # AISI S100-16, F4.1.
    expected = (1 - 0.22 * 0.02**0.5) * 0.02**0.5 * beams().My_kNm[row]
    assert steps["φ·Mn"] == pytest.approx(0.5 * expected, rel=5e-4)
