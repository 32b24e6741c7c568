"""The forms of curve that can be calibrated, and the published curves."""

from collections.abc import Collection, Iterator

from .ayrton_perry_form import AyrtonPerryCurve
from .curve_form import CurveForm
from .power_form import Curve
from .smooth_form import SmoothCurve

FORMS: dict[str, type[CurveForm]] = {form.NAME: form for form in [Curve, SmoothCurve, AyrtonPerryCurve]}
DEFAULT_FORM, DEFAULT_GLOBAL_FORM = Curve.NAME, AyrtonPerryCurve.NAME


def coefficient_symbols() -> dict[str, str]:
    """Of the coefficients of any form that have one, by name."""
    return {
        name: one.symbol for form in FORMS.values() for name, one in form.COEFFICIENTS.items() if one.symbol
    }


# Each keeps its printed slope, and so any step at λ0 that its source has.
CURVES: dict[str, CurveForm] = {
    "asce8-22": Curve(
        a=1,
        b=0.20,
        c=0.4,
        lambda0=0.667,
        y0=1,
        slope=0,
        net_section_cap=True,
        phi=0.90,
        title="ASCE 8-22",
        source="ASCE/SEI 8-22, as given by Priestley and Prabowo (2024), Eqs. 13 to 17",
        checked="second-hand",
    ),
    "chen-2022": Curve(
        a=1,
        b=0.15,
        c=0.4,
        lambda0=0.776,
        y0=1.5,
        slope=0.5 / 0.776,
        phi=0.90,
        title="Chen et al. (2022)",
        source="Chen, Huang and Young (2022), as given by Priestley and Prabowo (2024), Eqs. 18 and 19",
        checked="second-hand",
    ),
    "priestley-2024": Curve(
        a=0.8,
        b=0.20,
        c=0.4,
        lambda0=0.667,
        y0=1.4,
        slope=1,
        phi=0.95,
        title="Priestley and Prabowo (2024)",
        source="Priestley and Prabowo (2024), Eqs. 21 and 22; as printed, it steps down 1.3% at λ0",
        checked="text",
    ),
    "s100-local": Curve(
        a=1,
        b=0.15,
        c=0.4,
        lambda0=0.776,
        y0=1,
        slope=0,
        net_section_cap=True,
        phi=0.90,
        title="AISI S100-16",
        source="AISI S100-16, local buckling without inelastic reserve",
        checked="text",
    ),
}

GLOBAL_CURVES: dict[str, CurveForm] = {
    f"en1993-{name}": AyrtonPerryCurve(
        alpha=alpha,
        lambda0=0.2,
        phi=1.0,
        title=f"EN 1993-1-1 curve {name}",
        source="EN 1993-1-1, 6.3",
        checked="second-hand",
    )
    for name, alpha in {"a0": 0.13, "a": 0.21, "b": 0.34, "c": 0.49, "d": 0.76}.items()
}
CURVES |= GLOBAL_CURVES


class _LocalCurves(Collection[str]):
    """Their names, with those that a program has added to `CURVES`."""

    def __iter__(self) -> Iterator[str]:
        return (name for name, curve in CURVES.items() if not curve.IS_GLOBAL)

    def __contains__(self, name: object) -> bool:
        return name in [*self]

    def __len__(self) -> int:
        return sum(1 for _ in self)


LOCAL_CURVES = _LocalCurves()

# By the kind of load. Holes enter these through a transition, not a cap.
DISTORTIONAL_CURVES: dict[str, CurveForm] = {
    load: Curve(
        a=1,
        b=b,
        c=c,
        lambda0=lambda0,
        y0=1,
        slope=0,
        title="AISI S100-16",
        source=f"AISI S100-16, distortional buckling of {members}",
        checked="text",
    )
    for load, members, b, c, lambda0 in (
        ("bending", "beams", 0.22, 0.5, 0.673),
        ("compression", "columns", 0.25, 0.6, 0.561),
    )
}
