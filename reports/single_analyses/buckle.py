"""The results of `buckle`."""

from functools import partial

from ...analyses.buckle.result import BucklingResult, LoadCaseResult, ModeResult, PropertiesResult
from ...inputs.limit_states import DSM_STATES
from ...resistance.rules.dsm import OPTION_5_DOUBT
from ..document.blocks import Block, Heading, Picture, Sentences, Table, listing
from ..figures.buckling_figures import other_minima, signature_figure
from ..formats.csv_text import csv_bytes
from ..formats.cufsm import cufsm_bytes
from ..words.formatting import significant
from .load_factors import FACTOR_FILES, factor_blocks, factor_details, factor_files
from .page import Page

_NAMES = {"rhs": "Rectangular hollow section", "channel": "Channel", "zed": "Zed", "hat": "Hat"}
_CHOSEN = {
    "minimum": "at its minimum",
    "shoulder": "where the curve levels out",
    "pure-mode": "at the pure mode's minimum",
    "longest": "at the longest local half-wave",
    "hole": "at the hole's length",
    "given": "between the restraints",
    "length": "at the member's length",
    "ends": "between the member's ends",
    "curve": "from the signature curve",
    "closed-form": "closed form",
}
_OPTIONS = {4: "4 (AISI S100)", 5: "5 (not verified)"}
_ENDINGS = {"local": "crl", "distortional": "crd", "global": "cre"}
_POWERS = {"area": 2, "Ixx": 4, "Iyy": 4, "Ixy": 4, "I1": 4, "I2": 4, "S": 3, "Z": 3, "J": 4, "Cw": 6}
_FILES = ("signature-{}.csv", "figures/signature-{}.svg", "figures/signature-{}.png")
_MODEL_FILE = "signature-{}.mat"
_SHOWN_SIZES = ("depth", "width", "lip", "thickness")


def buckling_page(result: BucklingResult) -> Page:
    units, given = result.units, result.given
    sizes = " × ".join(f"{given[name]:g}" for name in _SHOWN_SIZES if given.get(name))
    steel = f"E = {significant(result.E, 6)}" + (
        f" and fy = {significant(result.fy, 5)}" if result.fy else ""
    )
    rest = "; ".join(
        f"{name.replace('_', ' ')} {value}".removesuffix(".0")
        for name, value in given.items()
        if name not in ("E", "fy", "units")
    )
    answer: list[Block] = [Sentences([_answer(result, case) for case in result.cases])]
    details: list[Block] = []
    if result.cufsm:
        answer, details = factor_blocks(result, result.cufsm) + answer, factor_details(result, result.cufsm)
    for case in result.cases:
        answer += _critical_loads(result, case)
        details += _case_details(result, case)
    details += [
        Heading("Section properties"),
        listing(_property_rows(result), text=("property", "unit")),
        Sentences(
            [
                "S and Z are the elastic and plastic moduli about the axis of bending. x and y are as in "
                "the figures, to the right and upwards.",
                f"Given, with lengths in {units['length']}: {rest}." if rest else "",
            ]
        ),
    ]
    # Opening one of two models that were written here must not remove the other.
    own_files = _FILES if result.cufsm else (*_FILES, _MODEL_FILE)
    return Page(
        name="buckling",
        title=f"{_NAMES[result.shape]} {sizes} {units['length']}"
        if sizes
        else f"The section in {result.shape}",
        answer=[*answer, Sentences([f"{steel} {units['stress']}."])],
        details=details,
        assumptions=result.assumptions,
        files=partial(_files, result),
        inputs=[result.shape],
        outdated=(*(name.format(load) for name in own_files for load in DSM_STATES), *FACTOR_FILES),
    )


def _files(result: BucklingResult) -> dict[str, bytes]:
    files = factor_files(result, result.cufsm) if result.cufsm else {}
    for case in result.cases:
        files[f"signature-{case.load}.csv"] = _curves_csv(result, case)
        if case.model:
            files[_MODEL_FILE.format(case.load)] = cufsm_bytes(case.model, case.curves[0], result.E)
    return files


def _load_unit(result: BucklingResult, case: LoadCaseResult) -> str:
    return result.units[DSM_STATES[case.load].measure]


def _property_rows(result: BucklingResult) -> list[dict[str, str]]:
    sections = {"gross": result.gross} | ({"net": result.net} if result.net else {})
    length = result.units["length"]

    def shown(of: PropertiesResult, name: str) -> str:
        value = getattr(of, name)
        return ", ".join(map(significant, value)) if isinstance(value, tuple) else significant(value, 5)

    powers = _POWERS | {"centroid": 1, "shear_centre": 1}
    return [
        {"property": name.replace("_", " "), "unit": length + f"^{power}" * (power > 1)}
        | {section: shown(of, name) for section, of in sections.items()}
        for name, power in powers.items()
        if (result.gross.Ixy or name not in ("Ixy", "I1", "I2")) and getattr(result.gross, name) is not None
    ]


def _answer(result: BucklingResult, case: LoadCaseResult) -> str:
    """The strength; or with no yield stress, the critical loads."""
    letter, unit = DSM_STATES[case.load].letter, _load_unit(result, case)
    if f"{letter}n" not in result.loads:
        return f"{_equations(result.loads, letter, tuple(_ENDINGS.values()))} {unit}."
    braced = "" if result.given.get("length") or case.global_mode else ", if fully braced"
    governs = "yielding" if case.governing == "yield" else f"{case.governing} buckling"
    return f"{_equations(result.loads, letter, ('n',))} {unit}, by {governs}{braced}; nominal, with no φ."


def _critical_loads(result: BucklingResult, case: LoadCaseResult) -> list[Block]:
    letter, loads = DSM_STATES[case.load].letter, result.loads
    side = result.given.get("compressed", "top")
    about = (
        f"about the {side} axis"
        if side in ("major", "minor", "inclined")
        else f"with the {side} in compression"
    )
    lines = [] if f"{letter}crd" in loads else ["No distortional mode was found."]
    if f"{letter}y" in loads:
        yields = _equations(loads, letter, ("y", *["ynet"] * bool(result.net), "p"))
        lines.append(f"{yields}; {_equations(loads, letter, ('ne', 'nl', 'nd'))} {_load_unit(result, case)}.")
    if reference := loads.get(f"{letter}ref"):
        lines.append(f"The file's stresses are those of {significant(reference)} {_load_unit(result, case)}.")
    return [
        Heading(
            case.load.capitalize() + f", {about}" * ("compressed" not in DSM_STATES[case.load].idle_keys)
        ),
        _mode_table(result, case, [mode for mode in case.modes if mode.governs], " ".join(lines)),
    ]


def _mode_table(
    result: BucklingResult, case: LoadCaseResult, modes: list[ModeResult], note: str = ""
) -> Table:
    letter = DSM_STATES[case.load].letter
    yielding = result.loads.get(f"{letter}y")
    rows = [
        {
            "": letter + _ENDINGS[mode.name] if mode.governs else "",
            "mode": case.global_mode or "" if mode.name == "global" and mode.governs else mode.name,
            "section": mode.section,
            _load_unit(result, case): significant(mode.load),
            f"over {letter}y": significant(mode.load / yielding, 3) if yielding else "",
            f"length ({result.units['length']})": significant(mode.half_wavelength, 3),
            "read": _CHOSEN[mode.chosen],
        }
        for mode in modes
    ]
    return listing(rows, text=("", "mode", "section", "read"), note=note)


def _case_details(result: BucklingResult, case: LoadCaseResult) -> list[Block]:
    letter, unit = DSM_STATES[case.load].letter, _load_unit(result, case)
    blocks: list[Block] = [Heading(f"The modes in {case.load}")]
    if not all(mode.governs for mode in case.modes):
        blocks.append(_mode_table(result, case, case.modes))
    blocks += _minima_blocks(result, case)
    if case.hole_options:
        options = [
            {
                "hole option": _OPTIONS.get(one.option, str(one.option)),
                f"{letter}n ({unit})": significant(one.strength),
                "governs": one.governing,
            }
            for one in case.hole_options
        ]
        blocks.append(listing(options, text=("hole option", "governs")))
        blocks.append(Sentences([OPTION_5_DOUBT] * (5 in DSM_STATES[case.load].hole_options)))
    caption = (
        f"The signature curve in {case.load}, and the shape of each mode. A filled point is a critical "
        "load. One off the curves is a higher mode, lies between two readings, or allows for "
        "the hole, the ends or distortion."
        + " A diamond is another minimum." * bool(other_minima(case))
        + " Round-off ends the curve early." * any(one.cut_short for one in case.curves)
    )
    return [
        *blocks,
        Picture(f"signature-{case.load}", caption, partial(signature_figure, result, case, unit)),
    ]


def _minima_blocks(result: BucklingResult, case: LoadCaseResult) -> list[Block]:
    """Only where the table of modes does not say it all."""
    if not other_minima(case) and all(
        len(one.counts_as + one.in_part) == 1 and one.within_length for one in case.minima
    ):
        return []
    rows = [
        {
            f"minimum at ({result.units['length']})": significant(one.half_wavelength, 3),
            _load_unit(result, case): significant(one.load),
            "counts as": " and ".join([*one.counts_as, *(f"in part {name}" for name in one.in_part)])
            + ", though longer than the member" * (not one.within_length),
        }
        for one in case.minima
    ]
    return [
        Sentences(["Every minimum of the signature curve counts, and the least of each kind governs."]),
        listing(rows, text=("counts as",)),
    ]


def _equations(loads: dict[str, float], letter: str, endings: tuple[str, ...]) -> str:
    return ", ".join(
        f"{symbol} = {significant(loads[symbol])}"
        for ending in endings
        if (symbol := letter + ending) in loads
    )


def _curves_csv(result: BucklingResult, case: LoadCaseResult) -> bytes:
    return csv_bytes(
        {
            "section": [curve.section for curve in case.curves for _ in curve.loads],
            f"half-wavelength ({result.units['length']})": [
                one for curve in case.curves for one in curve.half_wavelengths
            ],
            f"{DSM_STATES[case.load].letter}cr ({_load_unit(result, case)})": [
                one for curve in case.curves for one in curve.loads
            ],
        }
    )
