"""The command for the buckling of one section."""

from pathlib import Path
from typing import Annotated, Any

import typer

from . import options
from .listed_help import CURVES
from .options import number, word
from .outcome import plain_errors

Number = float | None
Word = str | None


def buckle(
    context: typer.Context,
    shape: Annotated[
        str,
        typer.Argument(metavar="SHAPE", help="rhs, channel, zed, hat, or a .toml or .json file of nodes."),
    ],
    depth: Annotated[Number, number("The outside depth of the web.")] = None,
    width: Annotated[Number, number("The outside width of a flange.")] = None,
    thickness: Annotated[Number, number("Of the walls.")] = None,
    inner_radius: Annotated[Number, number("Of the corners.")] = None,
    outer_radius: Annotated[Number, number("By default the inner radius plus the thickness.")] = None,
    lip: Annotated[Number, number("Its outside length. Without one, a channel or zed is plain.")] = None,
    lip_angle: Annotated[Number, number("In degrees from the flange's line; 90 by default.")] = None,
    bottom_width: Annotated[Number, number("If the bottom flange differs.")] = None,
    bottom_lip: Annotated[Number, number("If the bottom lip differs.")] = None,
    hole: Annotated[Number, number("The depth of a hole in the middle of each web.")] = None,
    hole_shape: Annotated[
        Word, word("round, square, slotted or rectangular. Round, or slotted if it has a length.")
    ] = None,
    hole_length: Annotated[Number, number("Along the member.")] = None,
    hole_spacing: Annotated[Number, number("From centre to centre. By default there is one hole.")] = None,
    corners: Annotated[Word, word("Of the net section: free (the default) or restrained.")] = None,
    load: Annotated[Word, word("bending, compression or both (the default).")] = None,
    compressed: Annotated[
        Word, word("In bending: top (the default), bottom, left or right; or about the major or minor axis.")
    ] = None,
    length: Annotated[Number, number("The unbraced length. Without it there is no global buckling.")] = None,
    k_x: Annotated[Number, number("The effective length factor for flexure about x; 1 by default.")] = None,
    k_y: Annotated[Number, number("The same about y.")] = None,
    k_t: Annotated[Number, number("The same for twist.")] = None,
    cb: Annotated[Number, number("The moment gradient factor; 1 by default.")] = None,
    distortional_length: Annotated[
        Number, number("Between restraints against distortion, if there are any.")
    ] = None,
    E: Annotated[Number, options.modulus("29,500 ksi (203,395 MPa) by default.")] = None,
    fy: Annotated[Number, number("The yield stress. With it, the DSM strength is given too.")] = None,
    nu: Annotated[Number, number("Poisson's ratio; 0.3 by default.")] = None,
    grade: Annotated[Word, word("lean-duplex, or a grade's .toml file, in place of --E and --fy.")] = None,
    temperature: Annotated[Number, number("Of the grade, in degrees Celsius.")] = None,
    curve: Annotated[Word, word(f"The local curve: {CURVES}. By default s100-local.")] = None,
    inelastic_reserve: Annotated[
        bool, typer.Option("--inelastic-reserve", help="Let a stocky beam carry more than My.")
    ] = False,
    units: options.Units = "mm",
    output: options.Folder = Path("betaphi-buckle"),
    as_json: options.Json = False,
) -> None:
    """Find a section's properties and critical loads, and draw its signature curve and modes.

    \b
      betaphi buckle channel --depth 200 --width 70 --lip 20 --thickness 1.5 --inner-radius 3 --fy 350
    \b
    Any other section is a file of its centreline:
      nodes = [[60, 0], [0, 0], [0, 100], [60, 100]]
      thickness = 2
    """
    with plain_errors():
        from ..calibration import buckle as buckle_section
        from .delivery import deliver

        chosen: dict[str, Any] = context.params | {"inelastic_reserve": inelastic_reserve or None}
        for name in ("output", "as_json"):
            del chosen[name]
        deliver(buckle_section(**chosen), output, as_json=as_json)
