"""The whole Direct Strength Method for beams and columns (AISI S100-16), with the five options for holes."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from .curve_form import Array, CurveForm, capped_at_net, slenderness
from .curves import CURVES, DISTORTIONAL_CURVES
from .s100 import FULLY_BRACED, dsm_global_beam, dsm_global_column

CurveMode = Literal["local", "distortional"]

HOLE_OPTIONS = {
    1: "the plain curves",
    2: "the net section's yield load in place of the gross one",
    3: "local and distortional strength capped at net-section yield",
    4: "local strength capped at net-section yield, and a distortional transition from it",
    5: "local and distortional transitions from net-section yield, the local one assumed to be straight",
}
S100_HOLE_OPTION = 4
OPTION_5_DOUBT = (
    "The local transition of hole option 5 is not verified. Santos et al. call it non-linear and give no "
    "formula, so the straight line used here is an assumption."
)
_MOST_STRAIN_RATIO = 3  # Cy


class Transition(NamedTuple):
    """From the net strength at λ0·r^start to the curve at λ0·(p·r^−power − p + 1), with r = net/gross."""

    start: float
    p: float
    power: float


_DISTORTIONAL_TRANSITIONS = {"bending": Transition(3, 1.7, 2.7), "compression": Transition(1, 14, 0.4)}
# See OPTION_5_DOUBT.
LOCAL_TRANSITION = Transition(1, 2.4, 3.5)


@dataclass(frozen=True, kw_only=True)
class MemberLoads:
    """Yield and elastic buckling loads, in any one unit. A mode that is None or infinite does not occur.

    `load` is "bending" or "compression"; any other has a local curve alone.
    `global_strength` is Mne or Pne, where that is known and the global buckling load is not.
    `gross_local` is the local buckling load of the section without its holes.
    With `is_global`, the members have one curve, and `local` is the critical load of the whole member.
    """

    load: str
    gross: Array
    net: Array
    local: Array | None = None
    distortional: Array | None = None
    overall: Array | None = None
    global_strength: Array | None = None
    plastic: Array | None = None
    gross_local: Array | None = None
    is_global: bool = False

    @cached_property
    def has_hole(self) -> NDArray[np.bool_]:
        return self.net < self.gross


@dataclass(frozen=True, kw_only=True)
class Strength:
    """The nominal strength, and that in each mode, which is infinite where the mode does not occur."""

    nominal: Array
    global_strength: Array
    local: Array
    distortional: Array
    mode: NDArray[np.str_]


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A design rule. Without a `hole_option`, it is option 4 with the local curve's own cap or lack of one.

    AISI S100-16, E2 to E4 and F2 to F4. The hole options are from Santos et al. Any one unit will do.
    Option 5's local transition is assumed to be straight: Santos et al. call it non-linear, with no formula.
    The coefficients of a curve may be columns of candidates, which then each give a row of strengths.
    With `gross_buckling`, local buckling is that of the section without its holes, so the curve's factor must
    allow for those.
    """

    local: CurveForm = CURVES["s100-local"]
    distortional: CurveForm | None = None
    hole_option: int | None = None
    inelastic_reserve: bool = False
    local_transition: Transition = LOCAL_TRANSITION
    gross_buckling: bool = False

    def __post_init__(self) -> None:
        if self.hole_option not in (None, *HOLE_OPTIONS):
            raise InputError(f"the hole option is {self.hole_option}. Give 1, 2, 3, 4 or 5.")

    def caps(self, mode: CurveMode) -> bool:
        """Whether the strength in this mode is held to the net section's yield load."""
        if mode == "local" and not self.hole_option:
            return self.local.net_section_cap
        return (self.hole_option or S100_HOLE_OPTION) >= 3

    def transition(self, mode: CurveMode, load: str) -> Transition | None:
        """From the net section's yield load to the curve, if this mode has one."""
        if mode == "local":
            return self.local_transition if self.hole_option == 5 else None
        return _DISTORTIONAL_TRANSITIONS[load] if (self.hole_option or S100_HOLE_OPTION) >= 4 else None

    def curve(self, mode: CurveMode, load: str) -> CurveForm:
        return self.local if mode == "local" else self.distortional or DISTORTIONAL_CURVES[load]

    def reference(self, loads: MemberLoads, mode: CurveMode) -> Array:
        """What a curve is a share of: Mne for local buckling and My for distortional, or the same forces."""
        yielding, overall = self._yielding(loads), self._global(loads)
        return yielding if mode == "distortional" or overall is None else np.minimum(yielding, overall)

    def slenderness(self, loads: MemberLoads, mode: CurveMode) -> Array:
        """λ = √(reference / critical load); 0 where the mode does not occur."""
        critical = self._critical(loads, mode)
        return slenderness(self.reference(loads, mode), np.inf if critical is None else critical)

    def nominal(self, loads: MemberLoads) -> Array:
        """Mn or Pn: the least of the global, local and distortional strengths."""
        return _least(self._by_mode(loads))

    def in_mode(self, loads: MemberLoads, mode: CurveMode) -> Array:
        """The strength by one curve, of a mode that the members have."""
        found = self._local(loads) if mode == "local" else self._distortional(loads)
        assert found is not None
        return found

    def strength(self, loads: MemberLoads) -> Strength:
        """The mode is 'yield' where no buckling lowers the strength; local-global is 'local'."""
        by_mode = self._by_mode(loads)
        nominal = _least(by_mode)
        overall, local, distortional = (
            np.broadcast_to(np.inf if found is None else found, nominal.shape) for found in by_mode
        )
        most = self._yielding(loads)
        if self.inelastic_reserve:
            most = most + (1 - _MOST_STRAIN_RATIO**-2) * self._reserve(loads)
        yields = (nominal >= most) | (loads.has_hole & (nominal == loads.net))
        names = ["yield", "global", "global" if loads.is_global else "local"]
        mode = np.select([yields, overall == nominal, local == nominal], names, "distortional")
        return Strength(
            nominal=nominal, global_strength=overall, local=local, distortional=distortional, mode=mode
        )

    def _by_mode(self, loads: MemberLoads) -> tuple[Array | None, Array | None, Array | None]:
        if loads.load == "compression" and (self.inelastic_reserve or self.hole_option == 5):
            what = "inelastic reserve" if self.inelastic_reserve else "hole option 5"
            raise InputError(f"{what} is for beams, and these are columns. Leave it out.")
        if self.inelastic_reserve and loads.plastic is None:
            raise InputError("inelastic reserve needs the plastic moment. Give Mp.")
        return self._global(loads), self._local(loads), self._distortional(loads)

    def _critical(self, loads: MemberLoads, mode: CurveMode) -> Array | None:
        if not (self.gross_buckling and mode == "local"):
            return getattr(loads, mode)
        if loads.gross_local is None:
            raise InputError("this rule needs the local buckling load of the section without its holes.")
        return loads.gross_local

    def _yielding(self, loads: MemberLoads) -> Array:
        return loads.net if self.hole_option == 2 else loads.gross

    def _reserve(self, loads: MemberLoads) -> Array:
        """Mp − My. A section with a hole has none."""
        assert loads.plastic is not None
        return np.where(loads.has_hole, 0, loads.plastic - loads.gross)

    def _global(self, loads: MemberLoads) -> Array | None:
        """Mne or Pne: AISI S100-16, F2.1 or E2. With inelastic reserve, F2.4.2."""
        critical, yielding = loads.overall, self._yielding(loads)
        if critical is None:
            return loads.global_strength
        with np.errstate(divide="ignore"):
            strength = (dsm_global_beam if loads.load == "bending" else dsm_global_column)(yielding, critical)
        if self.inelastic_reserve:
            share = np.minimum(1 - (slenderness(yielding, critical) - 0.23) / 0.37, 1)
            strength = np.where(
                critical > FULLY_BRACED * yielding, yielding + share * self._reserve(loads), strength
            )
        return np.where(np.isinf(critical), np.inf, strength)

    def _on_curve(self, loads: MemberLoads, mode: CurveMode) -> tuple[Array, Array, Array]:
        """The reference strength, λ, and the strength before any allowance for a hole.

        The reserve is (1 − 1/Cy²)(Mp − My), with Cy = √(λ0/λ) ≤ 3: AISI S100-16, F3.2.3 and F4.3.
        """
        curve, reference = self.curve(mode, loads.load), self.reference(loads, mode)
        lam = self.slenderness(loads, mode)
        strength = curve.ratio(lam) * reference
        if self.inelastic_reserve and curve.takes_reserve:
            share = 1 - np.clip(lam / curve.limit, _MOST_STRAIN_RATIO**-2, 1)
            strength = strength + np.where(reference >= loads.gross, share * self._reserve(loads), 0)
        return reference, lam, strength

    def _local(self, loads: MemberLoads) -> Array | None:
        """Mnl or Pnl: AISI S100-16, F3.2 or E3.2."""
        if loads.local is None:
            return None
        reference, lam, strength = self._on_curve(loads, "local")
        if transition := self.transition("local", loads.load):
            strength = np.minimum(strength, _line(self.local, transition, lam, reference, loads.net))
        return self._capped(strength, loads, "local")

    def _distortional(self, loads: MemberLoads) -> Array | None:
        """Mnd or Pnd: AISI S100-16, F4 or E4."""
        if loads.distortional is None:
            return None
        reference, lam, strength = self._on_curve(loads, "distortional")
        if (transition := self.transition("distortional", loads.load)) and loads.has_hole.any():
            curve = self.curve("distortional", loads.load)
            strength = np.minimum(strength, _line(curve, transition, lam, reference, loads.net))
        return np.where(np.isinf(loads.distortional), np.inf, self._capped(strength, loads, "distortional"))

    def _capped(self, strength: Array, loads: MemberLoads, mode: CurveMode) -> Array:
        return capped_at_net(strength, gross=loads.gross, net=loads.net) if self.caps(mode) else strength


def _least(by_mode: tuple[Array | None, ...]) -> Array:
    return reduce(np.minimum, [found for found in by_mode if found is not None])


def _line(curve: CurveForm, transition: Transition, lam: Array, reference: Array, net: Array) -> Array:
    """The transition up to its end; infinite beyond it, and where the net section is not the weaker.

    For distortional buckling of a beam it is that of AISI S100-16, F4.2. Loads are in any one unit.
    """
    applies = net < reference
    ratio = np.where(applies, net / reference, 0.5)
    start = curve.limit * ratio**transition.start
    end = curve.limit * (transition.p * ratio**-transition.power - transition.p + 1)
    share = np.clip((lam - start) / np.maximum(end - start, 1e-300), 0, 1)
    return np.where(applies & (lam <= end), net + share * (curve.ratio(end) * reference - net), np.inf)
