"""Failure modes by loads by load ratios: each situation's weight, its limit state and its design."""

from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ...errors.origin import Origin
from ...reliability.codes import eurocode_loads as built_in
from ...reliability.distributions import Array, Gumbel, Lognormal, Normal
from ...reliability.member.factor_search import DesignRule, Term
from ...reliability.member.factored_state import FactoredState
from ..results.partial_factor_results import FactorName, factor_label
from ..study.partial_factor_keys import FactorKeys, PartialFactorKeys
from .resistances import Resistance, lognormal

TABLE = "partial_factors"
_MOST_SITUATIONS = 20_000


class NamedFactor(NamedTuple):
    name: FactorName
    of: str | None
    keys: FactorKeys

    @property
    def label(self) -> str:
        return factor_label(self.name, self.of)

    @property
    def key(self) -> str:
        table = f"{'modes' if self.name == 'gamma_M' else 'loads'}.{self.of}." * bool(self.of)
        return f"{TABLE}.{table}{self.name}"


@dataclass(frozen=True)
class Situations:
    """One entry for each. `mode` and `load` are places among the study's."""

    keys: PartialFactorKeys
    mode: NDArray[np.intp]
    load: NDArray[np.intp]
    a_Q: Array
    a_G: Array

    @classmethod
    def of(cls, keys: PartialFactorKeys, origin: Origin) -> Self:
        a_G, loads = _steps(keys.a_G, keys.a_G_steps), range(len(keys.loads))
        a_Q = [_steps(mode.a_Q, keys.a_Q_steps) for mode in keys.modes.values()]
        if (count := sum(map(len, a_Q)) * len(loads) * len(a_G)) > _MOST_SITUATIONS:
            raise origin.error(
                TABLE,
                f"{count:,} situations are over the limit of {_MOST_SITUATIONS:,}. Lower a_Q_steps or "
                "a_G_steps.",
            )
        rows = [row for mode, own in enumerate(a_Q) for row in product([mode], loads, own, a_G)]
        return cls(keys, *map(np.array, zip(*rows, strict=True)))

    def of_modes(self, key: str) -> Array:
        return np.array([getattr(one, key) for one in self.keys.modes.values()])[self.mode]

    def of_loads(self, key: str) -> Array:
        return np.array([getattr(one, key) for one in self.keys.loads.values()])[self.load]

    @property
    def shares(self) -> Array:
        """The weights within each mode, where they sum to 1. The load ratios weigh alike."""
        weights = self.of_loads("weight")
        return weights / np.bincount(self.mode, weights)[self.mode]

    @property
    def weights(self) -> Array:
        weights = self.shares * self.of_modes("weight")
        return weights / weights.sum()

    @property
    def labels(self) -> list[dict[str, Any]]:
        modes, loads = list(self.keys.modes), list(self.keys.loads)
        return [
            {"mode": modes[mode], "load": loads[load], "a_Q": float(a_Q), "a_G": float(a_G)}
            for mode, load, a_Q, a_G in zip(self.mode, self.load, self.a_Q, self.a_G, strict=True)
        ]

    def describe(self, place: int) -> str:
        return "{mode} under {load}, with aQ = {a_Q:.3g} and aG = {a_G:.3g}".format(**self.labels[place])

    def state(self, resistances: list[Resistance]) -> FactoredState:
        keys, a_Q, a_G = self.keys, self.a_Q, self.a_G
        theta_R = lognormal(*np.array([one.theta for one in resistances])[self.mode].T)
        R = lognormal(1.0, np.array([one.cov for one in resistances])[self.mode])
        theta_E = lognormal(*keys.theta_E)
        return FactoredState(
            R=Lognormal(
                theta_R.mu + R.mu - theta_E.mu, np.sqrt(theta_R.sigma**2 + R.sigma**2 + theta_E.sigma**2)
            ),
            permanent=Normal(
                1 - a_Q, (1 - a_Q) * np.hypot(a_G * self.of_modes("cov_G"), (1 - a_G) * keys.cov_P)
            ),
            theta_Q=lognormal(*self.of_loads("theta_Q").T),
            Q=Gumbel.from_moments(a_Q, a_Q * self.of_loads("cov_Q")),
        )

    def design(self, resistances: list[Resistance], origin: Origin) -> tuple[list[NamedFactor], DesignRule]:
        """The factors that enter, and z = Ed·γM/rk in terms of them."""
        keys, is_reduced = self.keys, self.keys.equation == "8.13"
        factors = _factors(keys, is_reduced, origin)
        places = {(one.name, one.of): place for place, one in enumerate(factors)}

        def term(size: Array, *names: FactorName) -> Term:
            uses = np.zeros((len(size), len(factors)), dtype=bool)
            for name in (*names, "gamma_M"):
                owners, own = (keys.modes, self.mode) if name == "gamma_M" else (keys.loads, self.load)
                chosen = np.array([places.get((name, one), places.get((name, None))) for one in owners])
                uses[np.arange(len(size)), chosen[own]] = True
            return Term(size / np.array([one.r_k for one in resistances])[self.mode], uses)

        G = (1 - self.a_Q) * (self.a_G * self.of_modes("g_k") + 1 - self.a_G)
        Q = self.a_Q * self.of_loads("q_k")
        if not is_reduced:
            return factors, DesignRule([[term(G, "gamma_G"), term(Q, "gamma_Q")]])
        return factors, DesignRule(
            [
                [term(G, "gamma_G"), term(Q, "psi_0", "gamma_Q")],
                [term(G, "xi", "gamma_G"), term(Q, "gamma_Q")],
            ]
        )


def _steps(ends: tuple[float, float], count: int) -> Array:
    return np.linspace(*ends, count if ends[0] < ends[1] else 1).round(12)


def _factors(keys: PartialFactorKeys, is_reduced: bool, origin: Origin) -> list[NamedFactor]:
    """Those that the study gives, and the built-in ones that it needs."""
    shared: list[tuple[FactorName, float, bool]] = [
        ("gamma_G", built_in.GAMMA_G, True),
        ("gamma_Q", built_in.GAMMA_Q, not all(one.gamma_Q for one in keys.loads.values())),
        ("xi", built_in.XI, is_reduced),
    ]
    found = [
        NamedFactor(name, None, getattr(keys, name) or FactorKeys(present=usual))
        for name, usual, is_needed in shared
        if is_needed or getattr(keys, name)
    ]
    found += [NamedFactor("gamma_Q", name, one.gamma_Q) for name, one in keys.loads.items() if one.gamma_Q]
    for name, load in keys.loads.items():
        if is_reduced and not load.psi_0:
            raise origin.error(f"{TABLE}.loads.{name}.psi_0", "Eq. 8.13 needs this key. Add it.")
        # A fixed ψ0 belongs to the load, whichever equation is asked for.
        if load.psi_0 and (is_reduced or load.psi_0.free):
            found.append(NamedFactor("psi_0", name, load.psi_0))
    return found + [NamedFactor("gamma_M", name, one.gamma_M) for name, one in keys.modes.items()]
