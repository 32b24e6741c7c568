"""The design rule that a model or a search stands for, and that rule in words."""

from dataclasses import replace

from ...inputs.limit_states.direct_strength import DsmMembers
from ...resistance import CURVES
from ...resistance.rules.dsm import HOLE_OPTIONS, OPTION_5_DOUBT, S100_HOLE_OPTION, Rule
from ..study.tables import Model

S100_LOCAL = "s100-local"


def model_rule(model: Model) -> Rule:
    local = CURVES[model.curve or S100_LOCAL]
    if model.net_section_cap is not None:
        local = replace(local, net_section_cap=model.net_section_cap)
    return model.rule(local)


def rule_assumptions(members: DsmMembers, rules: dict[str, Rule]) -> list[str]:
    """Which modes are checked, and what each rule makes of holes and of inelastic reserve."""
    modes, nouns, symbols = members.modes, members.limit_state.nouns, members.limit_state.symbols
    if modes == ["local"]:
        slenderness = f"λ = √({symbols['gross']}/{symbols['local']})"
        found = [
            f"The {nouns} do not buckle globally or distortionally: {symbols['global_strength']} = "
            f"{symbols['gross']}, and {slenderness}."
            if "global_strength" in symbols
            else f"The slenderness is {slenderness}."
        ]
        if members.limit_state.is_global:
            found[0] += (
                f" The curve alone gives the strength in global buckling. Any "
                f"loss to local buckling must be in {symbols['gross']}."
            )
    else:
        absent = [mode for mode in ("global", "local", "distortional") if mode not in modes]
        found = [
            f"A strength is the least of those in {', '.join(modes)} buckling. Each follows AISI S100-16, "
            "except where a model has a curve of its own."
        ]
        if absent:
            found[0] += f" The {nouns} are taken to have no {' or '.join(absent)} mode."
    if gross := [name for name, rule in rules.items() if rule.gross_buckling]:
        found[0] += (
            f" In {' and '.join(gross)}, {symbols['gross_local']} takes the place of {symbols['local']}."
        )
    options: dict[int, list[str]] = {}
    for name, rule in rules.items():
        if rule.hole_option:
            options.setdefault(rule.hole_option, []).append(name)
    if members.loads.has_hole.any():
        found += [
            f"Hole option {option}, in {' and '.join(names)}: {HOLE_OPTIONS[option]}."
            for option, names in options.items()
        ]
        if "distortional" in modes and not all(rule.hole_option for rule in rules.values()):
            found.append(
                "Without a hole option, the distortional strength has the transition of option "
                f"{S100_HOLE_OPTION}, as in AISI S100-16."
            )
        if options:
            found.append(
                "The hole options were taken second-hand from Santos et al., after Moen and Schafer."
            )
        if 5 in options:
            found.append(f"{OPTION_5_DOUBT} The key local_transition sets where it ends.")
    if names := [name for name, rule in rules.items() if rule.inelastic_reserve]:
        found.append(
            f"Inelastic reserve is used in {' and '.join(names)}; but not in a beam with a hole, nor on a "
            "curve whose line already slopes."
        )
    return found
