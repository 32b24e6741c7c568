"""The load factors of a CUFSM model."""

from functools import partial

from ...analyses.buckle.result import BucklingResult, FactorsResult
from ..document.blocks import Block, Heading, Picture, Sentences, listing
from ..figures.buckling_figures import factors_figure
from ..formats.csv_text import csv_bytes
from ..words.formatting import significant

FACTOR_FILES = ("load-factors.csv", "figures/load-factors.svg", "figures/load-factors.png")


def factor_blocks(result: BucklingResult, factors: FactorsResult) -> list[Block]:
    unit, first = result.units["length"], factors.modes[0]

    def at(load: float, length: float) -> str:
        return f"{significant(load)} at {significant(length, 3)} {unit}"

    if factors.ends:
        lines = [f"Lowest load factor, with {factors.ends} ends: {at(first.load, first.half_wavelength)}."]
    elif first.name == "lowest":
        lines = [
            f"The curve has no minimum. Its lowest load factor is {at(first.load, first.half_wavelength)}."
        ]
    else:
        minima = [at(mode.load, mode.half_wavelength) for mode in factors.modes if mode.name == "minimum"]
        lines = [f"Load factors at the curve's minima: {'; '.join(minima)}."]
    lines += [
        f"The member's lowest, with {result.given['ends']} ends: {at(mode.load, mode.half_wavelength)}."
        for mode in factors.modes
        if mode.name == "member"
    ]
    curve = factors.curve
    rows = [
        {f"length ({unit})": significant(length), "load factor": significant(load)}
        for length, load in zip(curve.half_wavelengths, curve.loads, strict=True)
    ]
    return [Sentences(lines), *([listing(rows)] if factors.ends and rows[1:] else [])]


def factor_details(result: BucklingResult, factors: FactorsResult) -> list[Block]:
    caption = (
        "The factor on the file's stresses at each of its lengths, and the shapes."
        + " Round-off ends the curve early." * factors.curve.cut_short
    )
    return [
        Heading("Load factors"),
        Picture("load-factors", caption, partial(factors_figure, result, factors)),
    ]


def factor_files(result: BucklingResult, factors: FactorsResult) -> dict[str, bytes]:
    curve, length = factors.curve, f"{factors.length_name} ({result.units['length']})"
    return {FACTOR_FILES[0]: csv_bytes({length: curve.half_wavelengths, "load factor": curve.loads})}
