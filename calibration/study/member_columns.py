"""A best guess at the columns that describe a member. Papers' letters differ, so the sizes decide too."""

import re
import unicodedata
from dataclasses import dataclass, field

from ...datasets.columns.column_values import Columns
from ...datasets.table import Column
from ...datasets.units import TEMPERATURE, convert, known_unit, split_header, unmarked
from .column_roles import median_of

_PLATES = ("depth", "width", "thickness")
_LENGTH, _STRESS = "a length", "a stress"
# Names without units, spaces and underscores. Of several patterns, the first is the surest.
_THICKNESS = [r"t|(?i:(base(metal)?|wall|sheet)?(thickness|thk)t?)", r"t(w|m|n|nom|meas|base|\*)"]
_DEPTH = [r"(?i:(web|section|overall)?(depth|height)[hd]?|web)", r"[HhDd][w1o]?|[Bb]w", r"[Aa]"]
_WIDTH = [r"(?i:(flange|section|overall)?(width|breadth)b?|flange)", r"[Bb][f1oc]?", r"[Ww]"]
_LIP = [r"(?i:lip(length|depth|width|size)?[cdl]?)", r"[Cc]1?|[BbDd][lLs]", r"[Dd][1c]?", r"[LlSs]"]
_SPAN = [r"(?i:(member|column|specimen)?length[l]?|span)", r"[Ll]", r"L(e|0|cr|eff)|[Kk]L", r"H|(?i:height)"]
_INNER = [r"(?i:r(i|in|int)|(inner|inside|internal)(corner|bend)?radius(ri?)?)"]
_OUTER = [r"(?i:r(o|0|out|ext)|(outer|outside|external)(corner|bend)?radius(ro?)?)"]
_RADIUS = [r"r|(?i:(corner|bend)?radius)", r"R"]
_FY = [
    r"(?i:(f|σ|sigma)y|yield(stress|strength)?(fy)?)",
    r"(?i:(f|σ|sigma|r)p?0[.,]?2%?|(0\.2%)?proof(stress|strength))",
    r"(?i:fy(b|f|flat|m|meas|test|a|n|nom|w)|reh)",
]
_E = [r"E[0so]?|(?i:(young'?s|elastic)?modulus(ofelasticity)?e?)"]
_CONCRETE = [r"f['′]?c(u|k|m|yl)?['′]?"]
_HOLE = [r"(?i:hole(size|diameter|depth)?|dh)"]
_TEMPERATURE = [r"TC?|(?i:temp|temperature)"]
_SHAPES = {
    "rhs": r"[RS]HS|HSS|(?i:tub(e|ular)|hollow|box)",
    "zed": r"Z(?![A-Za-z])|(?i:zed|zee)",
    "hat": r"(?i:(top.?)?hat)(?![a-z])",
    "channel": r"[CU](?=$|[- ]?[0-9]{2})|(?i:(lipped |plain )?channel|cee)",
}
# In thicknesses: the least depth or width, and the least lip. In widths: the greatest lip, radius and depth.
_LEAST_PLATE, _LEAST_LIP = 4, 2
_MOST_LIP, _MOST_RADIUS, _MOST_DEPTH = 0.65, 0.3, 10


@dataclass(kw_only=True)
class Members:
    """By the key of a study: the `columns` that fill it, and the `doubts` on it.

    `units` are those that the file lacks, by column, where the numbers cannot be mm and MPa.
    """

    shape: str = ""
    columns: dict[str, Column] = field(default_factory=dict)
    doubts: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)


def guess_members(columns: Columns) -> Members | None:
    """None unless the columns give a section's depth, width and thickness."""
    guess = _Guess(columns)
    if not guess.find_plates():
        return None
    guess.find_shape_and_lips()
    guess.find_radii()
    guess.find_steel()
    guess.find_length_and_units()
    return guess.members


def _stem(name: str) -> str:
    return re.sub(r"[\s_{}$\\]|,(?!2)", "", unicodedata.normalize("NFKC", split_header(unmarked(name))[0]))


class _Guess:
    """A column is taken once. Its size is its median, in mm if it has a unit."""

    def __init__(self, columns: Columns) -> None:
        self.members, self._columns = Members(), columns
        self._found, self._doubts = self.members.columns, self.members.doubts
        medians = {column: median_of(columns, column) for column in columns.table.columns}
        self._medians = {column: median for column, median in medians.items() if median >= 0}
        self._units = {column: columns.with_doubts(column).unit for column in self._medians}
        self._stems = {one: {*map(_stem, (one.name, *one.aliases))} for one in columns.table.columns}
        labels = [one for one in columns.table.columns if not columns.holds_numbers(one)]
        self._shapes = [
            shape
            for shape, pattern in _SHAPES.items()
            if any(re.match(pattern, cell) for one in labels for cell in {*one.cells})
        ]

    def find_plates(self) -> bool:
        # A flange with a thickness of its own is that of a rolled or welded section.
        if self._named(["tf"]) or (self._named(["t"]) and self._named(["tw"])):
            return False
        # A tube that is filled with concrete is no steel section.
        if self._named(_CONCRETE, kind=_STRESS):
            return False
        if not (thickness := self._take("thickness", self._named(_THICKNESS) or self._named(["T"]))):
            return False
        least = _LEAST_PLATE * thickness
        width = self._take("width", [one for one in self._named(_WIDTH) if self._size(one) > least])
        depths = [one for one in self._named(_DEPTH) if least < self._size(one) <= _MOST_DEPTH * width]
        # The overall depth is greater than the flat one, and than a lip.
        # A is more often an area, and a the length of a panel.
        likely = self._named(_DEPTH[:2], depths) or depths
        depths = self._named(_DEPTH[:1], depths) or sorted(likely, key=self._size, reverse=True)
        if self._take("depth", depths):
            if others := [one.name for one in depths[1:] if self._size(one) > _MOST_LIP * width]:
                self._doubts["depth"] = (
                    f"{depths[0].name} was taken for the overall depth, and not {others[0]}."
                )
        elif width and self._shapes == ["rhs"] and not self._named(_DEPTH):
            self._found["depth"] = self._found["width"]
            self._doubts["depth"] = "No column gives a depth, so the tubes were taken to be square."
        return "depth" in self._found

    def find_shape_and_lips(self) -> None:
        width, least = self._of("width"), _LEAST_LIP * self._of("thickness")
        lips = self._named(_LIP[:1]) or [
            one for one in self._named(_LIP) if least <= self._size(one) <= _MOST_LIP * width
        ]
        has_lips = bool(self._shapes != ["rhs"] and lips)
        if has_lips:
            self._take("lip", lips)
            if lips[1:] or not any(re.fullmatch(_LIP[0], stem) for stem in self._stems[lips[0]]):
                self._doubts["lip"] = f"{lips[0].name} was taken for the lip, by its size."
        elif self._shapes != ["rhs"] and (
            spare := [one for one in self._named(_LIP[:3]) if self._size(one) < self._of("depth")]
        ):
            self._doubts["width"] = (
                f"{spare[0].name} was not used, since its usual size is not that of a lip."
            )
        possible = [one for one in self._shapes if one not in (("rhs",) if has_lips else ("hat",))]
        self.members.shape = possible[0] if len(possible) == 1 else "channel" if has_lips else "rhs"
        for column in self._columns.table.columns:
            labels = {cell.casefold() for cell in column.cells if cell}
            if labels and labels <= _SHAPES.keys():
                self._found["shape"] = column
        if "shape" not in self._found and len(self._shapes) > 1:
            self._doubts["shape"] = (
                f"The labels tell of several shapes, and all were taken as {self.members.shape}."
            )
        elif "shape" not in self._found and not possible:
            cause = "a lip" if has_lips else "no lip"
            self._doubts["shape"] = (
                f"The shape was taken as {self.members.shape}, only since there is {cause}."
            )
        if self.members.shape in ("channel", "zed"):
            self._take("bottom_width", self._named(["[Bb][2t]"]))
            if has_lips:
                self._take("bottom_lip", self._named([f"{re.escape(_stem(lips[0].name)[:1])}[2t]"]))
                self._take("lip_angle", self._named([r"(?i:lipangle)|θ|theta"], kind="an angle"))

    def find_radii(self) -> None:
        self._take("inner_radius", self._named(_INNER))
        self._take("outer_radius", self._named(_OUTER))
        # A radius of gyration is greater.
        plain = [one for one in self._named(_RADIUS) if self._size(one) < _MOST_RADIUS * self._of("width")]
        plain.sort(key=self._size)
        if "inner_radius" not in self._found and plain:
            self._take("inner_radius", [inner := plain.pop(0)])
            if not plain and "outer_radius" not in self._found:
                self._doubts["inner_radius"] = (
                    f"{inner.name} was taken for the inner radius, and may be the outer."
                )
        if "outer_radius" not in self._found and plain and self._size(plain[-1]) > self._of("inner_radius"):
            self._take("outer_radius", plain[-1:])
        if not {"inner_radius", "outer_radius"} & self._found.keys():
            self._doubts["inner_radius"] = (
                "No column gives a radius, so the inner one was taken as the thickness."
            )
        self._take("hole", self._named(_HOLE, kind=None))

    def find_steel(self) -> None:
        self._take("fy", stresses := self._named(_FY, kind=_STRESS))
        if stresses[1:]:
            self._doubts["fy"] = (
                f"{stresses[0].name} was taken for the yield stress, and not {stresses[1].name}."
            )
        self._take("E", self._named(_E, kind=_STRESS))
        self._take("temperature", self._named(_TEMPERATURE, kind=TEMPERATURE))
        if heat := self._found.get("temperature"):
            self._doubts["temperature"] = (
                f"{heat.name} is not used, so E and fy must be those at each specimen's temperature."
                if stresses
                else "No column gives the yield stress, so the steel was taken as lean duplex."
            )

    def find_length_and_units(self) -> None:
        # No section is under 25 mm both ways with walls under 0.4 mm.
        largest = max(self._of("depth"), self._of("width"))
        in_metres = self._of("thickness") < 0.02 and largest < 0.7
        in_inches = self._of("thickness") < 0.4 and largest < 25 and not in_metres
        # Beside plates in inches, so is one that has no unit; unless it is a wall of an inch or more.
        stated = {unit.label for key in _PLATES if (unit := self._units[self._found[key]])}
        in_inches |= stated == {"in"} and self._medians[self._found["thickness"]] < 1
        for column in (spans := self._named(_SPAN))[:1]:
            if self._size(column) >= self._of("depth") or self._units[column]:
                self._take("length", spans)
            else:
                self._doubts["length"] = (
                    f"{column.name} is too small for a length in the section's unit, and was not used."
                )
        for key, column in self._found.items():
            if column not in self._medians or self._units[column] or key in ("temperature", "lip_angle"):
                continue
            size = self._medians[column]
            if key == "E":
                unit = (
                    "GPa"
                    if size < 1000
                    else "psi"
                    if size > 1e7 and in_inches
                    else "ksi"
                    if in_inches and size < 40_000
                    else ""
                )
            elif key == "fy":
                unit = "psi" if in_inches and size > 10_000 else "ksi" if in_inches and size < 150 else ""
                if not unit and size < 120 and "temperature" not in self._found:
                    self._doubts["fy"] = (
                        f"{column.name} has no unit, and is low for MPa. If it is in ksi, say so."
                    )
            else:
                unit = "in" if in_inches else "m" if in_metres else ""
            if unit:
                self.members.units[column.name] = unit

    def _named(
        self, patterns: list[str], among: list[Column] | None = None, kind: str | None = _LENGTH
    ) -> list[Column]:
        """The columns that are still free, the surest first. A unit must be of this `kind`."""
        free = [
            column
            for column in (self._medians if among is None else among)
            if column not in self._found.values()
            and not (kind and (unit := self._units[column]) and unit.kind and unit.kind != kind)
        ]
        found = (
            one
            for pattern in patterns
            for one in free
            if any(re.fullmatch(pattern, stem) for stem in self._stems[one])
        )
        return [*dict.fromkeys(found)]

    def _take(self, key: str, choices: list[Column]) -> float:
        if choices:
            self._found[key] = choices[0]
        return self._of(key)

    def _of(self, key: str) -> float:
        return self._size(self._found[key]) if key in self._found else 0.0

    def _size(self, column: Column) -> float:
        unit, median = self._units[column], self._medians[column]
        return float(convert(median, unit, known_unit("mm"))) if unit and unit.kind == _LENGTH else median
