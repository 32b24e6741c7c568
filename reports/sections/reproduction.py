"""In the appendix only: the program, the seeds and the study that give these results again."""

import re
from typing import Any

import tomli_w

from ...calibration.results.simulation_results import SimulationResult
from ...calibration.results.study_results import Results
from ...datasets.names import short_names
from ...datasets.reading.read import FRAME_NAME
from ..document.blocks import Band, Block, Table, Verbatim, paragraphs, subheading
from ..document.text import Text, code, joined, spans
from ..words.phrases import file_name
from .parts import Section, is_quick, words

_ARRAY = re.compile(r"\[\n((?:    [^\n]*,\n)+)\]")
_LONGEST_ARRAY = 70
_PRINTED_ELSEWHERE = ("assumptions", "published")


def section(results: Results) -> Section:
    return Section(
        appendix=[
            subheading("Reproduction"),
            _provenance(results),
            paragraphs(_instructions(results)),
            Verbatim(study_text(results).splitlines()),
        ]
    )


def of_simulation(result: SimulationResult) -> list[Block]:
    rows: list[list[Text]] = [
        ["Program", f"betaphi {result.version}, finite element model {result.model_version}"],
        ["SHA-256 of the database", code(result.database.sha256)],
    ]
    instructions = spans(
        "Save the study below beside the database, as ",
        code("study.toml"),
        "; then ",
        code("betaphi simulate study.toml"),
        " solves the members again.",
    )
    return [
        subheading("Reproduction"),
        Table("What made these results.", words("Item", "Value"), [Band(rows)]),
        paragraphs(instructions),
        Verbatim(_as_toml(result.study).splitlines()),
    ]


def _provenance(results: Results) -> Table:
    rows: list[list[Text]] = [["Program", f"betaphi {results.version}, results format {results.format}"]]
    if results.libraries:
        rows.append(
            ["Libraries", ", ".join(f"{name} {number}" for name, number in results.libraries.items())]
        )
    if table := results.predicted:
        hashes = {one.file: one.sha256 for one in table.database.files} or {
            "the database": table.database.sha256
        }
        rows += [[f"SHA-256 of {name}", code(sha256)] for name, sha256 in hashes.items()]
    seeds = [f"{one} for the search" for one in dict.fromkeys(one.seed for one in results.calibrations)]
    if any(one.intervals and one.intervals.method != "jackknife" for one in results.assessments):
        intervals = results.study["intervals"]
        seeds.append(f"{intervals['seed']} for the {intervals['resamples']} resamples")
    rows.append(["Seed", "; ".join(seeds) or "none is needed"])
    return Table("What made these results.", words("Item", "Value"), [Band(rows)])


def _instructions(results: Results) -> Text:
    table = results.predicted
    rewrite = spans(code("betaphi report results.json"), " writes this report again without computing.")
    if not results.study_as_given:
        return joined([rewrite, "The study follows, with every default."])
    command = "betaphi run study.toml --quick" if is_quick(results) else "betaphi run study.toml"
    save = "Save the study below beside the database, as " if table else "Save the study below as "
    sentences: list[Text] = [
        rewrite,
        spans(save, code("study.toml"), "; then ", code(command), " computes the results again."),
    ]
    if table and any(
        re.fullmatch(rf"{FRAME_NAME}( \d+)?", one.file) for one in table.database.files or [table.database]
    ):
        sentences.append(
            "The database was a DataFrame: first save it as a CSV file, and name that in the study."
        )
    if any(results.study.get(key) for key in _PRINTED_ELSEWHERE):
        sentences.append(
            "Its own assumptions and published values enter no calculation, and are not repeated."
        )
    return joined(sentences)


def study_text(results: Results) -> str:
    return _as_toml({"format": results.study.get("format", 1)} | (results.study_as_given or results.study))


def _as_toml(keys: dict[str, Any]) -> str:
    def on_one_line(array: re.Match[str]) -> str:
        line = " ".join(item.strip() for item in array[1].split("\n")).rstrip(", ")
        return f"[{line}]" if len(line) <= _LONGEST_ARRAY else array[0]

    study = {key: value for key, value in _portable(keys).items() if key not in _PRINTED_ELSEWHERE}
    return _ARRAY.sub(on_one_line, tomli_w.dumps(study))


def _portable(value: Any) -> Any:
    if isinstance(value, list):
        return [_portable(one) for one in value]
    if not isinstance(value, dict):
        return value
    own = {key: _portable(one) for key, one in value.items()}
    # A loaded equation stands here in full, so its file is not needed.
    if isinstance(own.get("equation"), dict):
        own.pop("file", None)
    if isinstance(own.get("file"), str):
        own["file"] = file_name(own["file"])
    elif isinstance(own.get("file"), list):
        paths = [one["file"] if isinstance(one, dict) else one for one in value["file"]]
        names = [
            own if own == file_name(own) else short
            for own, short in zip(paths, short_names(paths), strict=True)
        ]
        own["file"] = [
            one | {"file": name} if isinstance(one, dict) else name
            for one, name in zip(own["file"], names, strict=True)
        ]
    return own
