"""The commands that answer one question, with no study."""

from pathlib import Path
from typing import Any

from ..errors import InputError, NoSolutionError
from .command import MAIN, command
from .delivery import Delivery
from .flags import (
    COLUMN_UNITS,
    DATA,
    DECIMAL_MARK,
    READING,
    READING_HEADING,
    REQUIRED,
    SUMMARY,
    Flag,
    folder,
    number,
    numbers,
    positional,
    switch,
    text,
    texts,
    whole,
)

_UNITS = text("NAME", "mm, with MPa, kN and kNm; or in, with ksi, kip and kip-in.", default="mm")


def _output(name: str) -> dict[str, Flag]:
    return {"folder": folder("The folder for the results.", f"betaphi-{name}")} | SUMMARY


@command(
    {
        MAIN: {
            "problem": positional(Path, "PROBLEM", "A TOML or JSON file."),
            "method": text("NAME", "form (the default), sorm, monte-carlo or importance."),
        },
        "Simulation": {
            "samples": number("Simulate this many points; at most, with --precision.", metavar="N"),
            "precision": number(
                "Simulate until the COV of pf is this; 0.02 without --samples.", metavar="COV"
            ),
            "seed": whole("The random seed; 1 by default."),
        },
        "Design points": {
            "starts": whole("Starting points of the search; 20 by default. 1 skips every check.")
        },
        "Output": SUMMARY,
    }
)
def solve(delivery: Delivery, **arguments: Any) -> None:
    """Find the reliability index of any limit state.

    \b
    Failure is g < 0. A problem in TOML:
      limit_state = "R - S"
      variables = [
        { name = "R", distribution = "lognormal", mean = 20, std = 2 },
        { name = "S", distribution = "gumbel", mean = 10, cov = 0.25 },
      ]
    """
    from ..calibration import solve_problem

    solved = solve_problem(**arguments, progress=delivery.progress("Solving"))
    delivery.deliver(solved)
    if isinstance(solved, list) and (errors := [one.error for one in solved if one.error]):
        raise (InputError if any(one.bad_input for one in solved) else NoSolutionError)(*errors)


def _curves() -> str:
    from ..resistance.rules.curves import LOCAL_CURVES

    return f"The local curve: {', '.join(sorted(LOCAL_CURVES))}. By default s100-local."


@command(
    {
        MAIN: {
            "shape": positional(
                str, "SHAPE", "rhs, channel, zed, hat; a .toml or .json file of nodes; or CUFSM's .mat file."
            ),
            "depth": number("The outside depth of the web."),
            "width": number("The outside width of a flange."),
            "thickness": number("Of the walls."),
            "lip": number("Its outside length. Without one, a channel or zed is plain."),
            "inner_radius": number("Of the corners."),
            "fy": number("The yield stress. With it, the DSM strength is given too."),
            "length": number("The unbraced length. Without it the member counts as braced."),
            "load": text("NAME", "bending, compression or both (the default)."),
            "units": text("NAME", "mm (the default), with MPa, kN and kNm; or in, with ksi, kip and kip-in."),
        },
        "Other dimensions": {
            "outer_radius": number("By default the inner radius plus the thickness."),
            "lip_angle": number("In degrees from the flange's line; 90 by default."),
            "bottom_width": number("If the bottom flange differs."),
            "bottom_lip": number("If the bottom lip differs."),
        },
        "Web holes": {
            "hole": number("The depth of a hole in the middle of each web."),
            "hole_shape": text(
                "NAME", "round, square, slotted or rectangular. Round, or slotted if it has a length."
            ),
            "hole_length": number("Along the member."),
            "hole_spacing": number("From centre to centre. By default there is one hole."),
            "corners": text("NAME", "Of the net section: free (the default) or restrained."),
        },
        "Member and restraints": {
            "compressed": text(
                "NAME",
                "In bending: top (the default), bottom, left or right; or about the major or minor axis.",
            ),
            "ends": text(
                "NAME", "simple (the default), clamped, simple-clamped, clamped-free or clamped-guided."
            ),
            "k_x": number("The effective length factor for flexure about x; by default that of the ends."),
            "k_y": number("The same about y."),
            "k_t": number("The same for twist."),
            "cb": number("The moment gradient factor; 1 by default."),
            "distortional_length": number("Between restraints against distortion, if there are any."),
        },
        "Material": {
            "E": number("Young's modulus; 29,500 ksi (203,395 MPa) by default."),
            "nu": number("Poisson's ratio; 0.3 by default."),
            "grade": text("NAME", "lean-duplex, or a grade's .toml file, in place of --E and --fy."),
            "temperature": number("Of the grade, in degrees Celsius."),
        },
        "DSM strength": {
            "curve": text("NAME", _curves),
            "inelastic_reserve": switch("Let a stocky beam carry more than My."),
        },
        "Output": _output("buckle"),
    }
)
def buckle(delivery: Delivery, **arguments: Any) -> None:
    """Find a section's properties, buckling loads and DSM strength.

    \b
      betaphi buckle channel --depth 200 --width 70 --lip 20 --thickness 1.5
                     --inner-radius 3 --fy 350

    \b
    Any other section is a file of its centreline:
      nodes = [[60, 0], [0, 0], [0, 100], [60, 100]]
      thickness = 2
    """
    from .. import calibration

    delivery.deliver(calibration.buckle(**arguments))


@command(
    {
        MAIN: {
            "grade": positional(
                str, "GRADE", "A built-in grade, or your own grade's .toml file.", "lean-duplex"
            ),
            "temperature": numbers(
                "In degrees Celsius; by default room temperature. May be repeated.", "--temperature", "-T"
            ),
            "nu": number("Poisson's ratio, for the ABAQUS card; 0.3 by default."),
            "template": switch("Print lean duplex as a grade's file, to copy and edit."),
        },
        "Output": _output("material"),
    }
)
def material(delivery: Delivery, template: bool = False, **arguments: Any) -> None:
    """Give a steel's stress-strain curve at any temperature.

    Its properties and an ABAQUS card come with it.
    """
    from ..calibration import material_curves
    from ..inputs.members.grade_file import grade_template

    if template and delivery.as_json:
        raise InputError("--template prints TOML. Leave --json out.")
    if template:
        print(grade_template(), end="")
    else:
        delivery.deliver(material_curves(**arguments))


def _span(help: str) -> Flag:
    def number_or_name(typed: str) -> float | str:
        try:
            return float(typed)
        except ValueError:
            return typed

    return text("X", f"{help}; or a column of --specimens.", default=REQUIRED, read=number_or_name)


@command(
    {
        MAIN: {
            "records": positional(
                Path, "RECORDS", "A table of load and three deflections, or a folder of them."
            ),
            "shear_span": _span("From a support to the nearer load"),
            "moment_span": _span("Between the two loads"),
            "specimens": Flag(
                Path, "FILE", "A table with a row for each record's name. Its columns join the database."
            ),
            "units": _UNITS,
        },
        "Readings": {
            "load_unit": text("UNIT", "Such as N, kN or kip, if the file does not state it."),
            "load_per_point": switch("The load is that at one point, not the total."),
            "zero": switch("Take the first reading off every column."),
        },
        READING_HEADING: {
            "load": texts("COLUMN", "The load. Repeat it to add columns up."),
            "left": text("COLUMN", "The deflection at one load."),
            "middle": text("COLUMN", "The deflection at midspan."),
            "right": text("COLUMN", "The deflection at the other load."),
        }
        | READING
        | {"decimal_mark": DECIMAL_MARK},
        "Output": _output("curvature"),
    },
    later_flags={"where": text("CONDITION", "", "--where")},
)
def curvature(delivery: Delivery, records: Path, **arguments: Any) -> None:
    """Turn four-point bending records into moment against curvature.

    Each record gives its M_ult, and together they make a database.
    """
    from ..calibration import moment_curvature

    if delivery.folder and records.resolve() == delivery.folder.resolve():
        raise InputError(
            "the next run would read these results as records. Choose another folder with -o.",
            file=delivery.folder,
        )
    delivery.deliver(
        moment_curvature(records, **arguments, progress=delivery.progress("Reading the records"))
    )


@command(
    {
        MAIN: {
            "data": DATA,
            "reference": positional(
                Path, "REFERENCE", "The table to compare with; by default DATA itself.", None
            ),
            "value": text("COLUMN", "The strength: a column or a formula.", default=REQUIRED),
            "on": texts(
                "COLUMN",
                "A column in which a pair must agree; T=T_C if its names differ. May be repeated.",
                default=REQUIRED,
            ),
            "by": texts("COLUMN", "Give each label's ratios too. May be repeated."),
            "where": text("CONDITION", "Compare only these rows."),
        },
        "Reference": {
            "reference_value": text("COLUMN", "Its strength, if that has another name."),
            "reference_where": text("CONDITION", "Take only these rows as references."),
            "average": switch("Take the mean of references that are repeats."),
        },
        READING_HEADING: {
            "sheet": READING["sheet"],
            "reference_sheet": text("NAME", "The same, of the reference."),
            "column_units": COLUMN_UNITS,
        },
        "Output": _output("pair"),
    }
)
def pair(delivery: Delivery, **arguments: Any) -> None:
    """Compare the strengths of two databases, row by row.

    \b
    Square holes against round ones, and perforated beams against solid ones:
      betaphi pair square.csv round.csv --value M_ult --on section --on hole
      betaphi pair beams.csv --value M_ult --on section --on T --by hole
                   --reference-where "hole == 0"
    """
    from .. import calibration

    delivery.deliver(calibration.pair(**arguments))


@command(
    {
        MAIN: {
            "parent_depth": number("Of the I-section that is cut.", default=REQUIRED),
            "flange_width": number("Of that section.", default=REQUIRED),
            "flange_thickness": number("Of that section.", default=REQUIRED),
            "web_thickness": number("Of that section.", default=REQUIRED),
            "depth": number("Of the castellated beam.", default=REQUIRED),
            "span": number("Between the supports.", default=REQUIRED),
            "hole_width": number("Of each opening, along the beam.", default=REQUIRED),
            "bar_diameter": number("Of each of the two bars in an opening.", default=REQUIRED),
            "fy": number("The yield stress.", default=REQUIRED),
        },
        "Other dimensions and properties": {
            "E": number("Young's modulus; 200,000 by default."),
            "post_width": number("Of the web between openings; 60 by default."),
            "bar_length": number(
                "A bar's buckling length; by default the diagonal of an opening and a post."
            ),
            "bar_fy": number("If the bars' yield stress differs."),
        },
        "Pushover": {
            "bars": text("NAME", "parallel (the default) or crossed."),
            "ductility": number("A buckled member's plateau, over its elastic shortening; 1 by default."),
            "residual": number("The share of its force that it then keeps; 0.2 by default."),
        },
        "Output": _output("castellated"),
    }
)
def castellated(delivery: Delivery, **sizes: Any) -> None:
    """Give a castellated beam's truss capacity and pushover.

    \b
    Lengths are in mm, and stresses in MPa:
      betaphi castellated --parent-depth 200 --flange-width 100 --depth 362
          --flange-thickness 8 --web-thickness 5.5 --span 3000 --fy 240
          --hole-width 110 --bar-diameter 19
    """
    from ..calibration import castellated_capacity
    from ..resistance import CastellatedBeam

    delivery.deliver(castellated_capacity(CastellatedBeam(**sizes)))
