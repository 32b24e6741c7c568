"""Members with CUFSM's end conditions against cufsm-rs-py, on random sections.

speed.py times them. To check the named loads:  python benchmarks/end_conditions.py [MEMBERS]
"""

import sys
import time
from collections.abc import Iterator
from typing import Any

import cufsm_rs
import numpy as np
from measuring import Row, in_turns, must_agree

from betaphi.resistance import Channel, Hat, HollowSection, Span, Zed, elastic_buckling, section_properties
from betaphi.resistance.finite_strips.series import series_load
from betaphi.resistance.finite_strips.signature import StripModel

CODES = {"clamped": "C-C", "simple-clamped": "S-C", "clamped-guided": "C-G", "clamped-free": "C-F"}
E, NU = 2e5, 0.3


def members(count: int) -> Iterator[tuple[Any, Any, float]]:
    """Each as its section, its load and its length."""
    random = np.random.default_rng(0)
    for number in range(count):
        depth = random.uniform(80, 250)
        width, thickness = depth * random.uniform(0.3, 0.9), depth / random.uniform(40, 160)
        sizes = {"depth": depth, "width": width, "thickness": thickness, "inner_radius": 1.5 * thickness}
        shape = (Channel, Zed, Hat, Channel, HollowSection)[number % 5]
        more = (
            {"outer_radius": 2.5 * thickness}
            if shape is HollowSection
            else {"lip": width * random.uniform(0.15, 0.3)}
        )
        yield shape(**sizes, **more), random.choice(["compression", "bending"]), depth * random.uniform(3, 10)


def both_models(section: Any, load: str) -> tuple[dict[str, Any], Any]:
    properties = section_properties(section)
    mesh, stress = properties.mesh, properties.unit_stress(bending=load == "bending")
    peer = cufsm_rs.Model.from_dicts(
        [{"x": x, "z": z, "stress": s} for (x, z), s in zip(mesh.nodes, stress, strict=True)],
        [{"i": int(i), "j": int(j), "t": t} for (i, j), t in zip(mesh.strips, mesh.thickness, strict=True)],
        E=E,
        nu=NU,
    )
    return {"nodes": mesh.nodes, "strips": mesh.strips, "thickness": mesh.thickness, "stress": stress}, peer


def compare(section: Any, load: str, length: float, ends: Any, terms: int) -> tuple[float, float]:
    """The peer's model is built beforehand and asked for one eigenvalue. Ours is assembled in the timing."""
    own, model = both_models(section, load)
    ours, peer = in_turns(
        lambda: series_load(StripModel(**own, E=E, nu=NU), length, ends, range(1, terms + 1))[0],
        lambda: model.strip([length], terms, CODES[ends], neigs=1).curve[0],
        rounds=1,
        clock=time.process_time,
    )
    must_agree(f"{ends} ends", abs(ours.answer / peer.answer - 1), 1e-5)
    return ours.seconds, peer.seconds


def rows() -> Iterator[Row]:
    for ends in CODES:
        # With a free end every term acts on every other, and the peer's time grows fast.
        terms = 4 if ends == "clamped-free" else 10
        ours, peer = np.sum([compare(*member, ends, terms) for member in members(5)], axis=0)
        yield Row(f"{ends} ends, {terms} terms", "cufsm-rs-py", ours, peer, 1)


def named_loads(count: int) -> None:
    """The least of the three named loads, over the peer's lowest load with enough terms."""
    for number, (section, load, length) in enumerate(members(count)):
        ends: Any = list(CODES)[number % 3]
        found = elastic_buckling(section, E=E, load=load, span=Span(length=length, ends=ends))
        named = {"local": found.local, "distortional": found.distortional, "global": found.overall}
        least, name = min((mode.load, name) for name, mode in named.items() if mode)
        terms = max(20, round(length / found.local.half_wavelength) + 6)
        peer = both_models(section, load)[1].strip([length], terms, CODES[ends], neigs=1).curve[0]
        print(f"{type(section).__name__:15}{load:13}{ends:16}{name:14}{least / peer:.4f}", flush=True)


if __name__ == "__main__":
    named_loads(int(sys.argv[1]) if sys.argv[1:] else 30)
