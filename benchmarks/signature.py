"""Signature curves against cufsm-rs-py. The sections of the DSM Design Guide need ../shared/outside/."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cufsm_rs
import numpy as np
from measuring import Row, in_turns, must_agree

from betaphi.resistance import Channel, Hat, HollowSection, Zed, section_properties, signature_curve

# Beyond this many times its size a section buckles globally, and round-off grows in both programs.
LONGEST_TO_SIZE = 10
DESIGN_GUIDE = Path(__file__).resolve().parents[2] / "shared/outside/cufsm-design-guide-curves.json"
SHAPES = {
    "channel": Channel(depth=200, width=70, lip=20, thickness=1.5, inner_radius=3),
    "zed": Zed(depth=200, width=60, lip=22, lip_angle=50, thickness=1.5, inner_radius=4),
    "hat": Hat(depth=80, width=110, lip=40, thickness=2, inner_radius=4),
    "rhs": HollowSection(depth=300, width=120, thickness=2, inner_radius=4.5, outer_radius=6.5),
}


def shapes() -> dict[str, dict[str, Any]]:
    found = {}
    for name, shape in SHAPES.items():
        properties = section_properties(shape)
        mesh = properties.mesh
        for load in ("bending", "compression"):
            stress = properties.unit_stress(bending=load == "bending")
            found[f"{name}, {load}"] = {
                "nodes": mesh.nodes,
                "strips": mesh.strips,
                "thickness": mesh.thickness,
                "stress": 350 * stress / stress.max(),
                "half_wavelengths": np.geomspace(20, LONGEST_TO_SIZE * shape.depth, 60),
                "E": 2e5,
                "nu": 0.3,
            }
    return found


def compare(name: str, section: dict[str, Any]) -> tuple[float, float]:
    """The peer's model is built beforehand and asked for one eigenvalue. Ours is assembled in the timing."""
    walls = np.broadcast_to(section["thickness"], len(section["strips"]))
    model = cufsm_rs.Model.from_dicts(
        [
            {"x": x, "z": z, "stress": s}
            for (x, z), s in zip(section["nodes"], section["stress"], strict=True)
        ],
        [{"i": int(i), "j": int(j), "t": t} for (i, j), t in zip(section["strips"], walls, strict=True)],
        E=section["E"],
        nu=section["nu"],
    )
    lengths = np.array(section["half_wavelengths"])
    ours, peer = in_turns(
        lambda: signature_curve(**section), lambda: model.strip(lengths, neigs=1).curve, rounds=15, repeats=3
    )
    short = lengths <= LONGEST_TO_SIZE * np.ptp(section["nodes"], axis=0).max()
    must_agree(name, np.abs(ours.answer / peer.answer - 1)[short].max(), 1e-6)
    return ours.seconds, peer.seconds


def rows() -> Iterator[Row]:
    sets = {"four shapes under two loads": shapes()}
    if DESIGN_GUIDE.exists():
        sets["the ten CUFSM sections"] = guide = json.loads(DESIGN_GUIDE.read_text())
        for section in guide.values():
            del section["load_factors"]
    for title, sections in sets.items():
        ours, peer = np.sum([compare(name, one) for name, one in sections.items()], axis=0)
        yield Row(f"signature_curve, {title}", "cufsm-rs-py", ours, peer, 3, 10)
