"""Splitting text into cells: CSV and its kin, and tables in Markdown. LaTeX is only recognised here."""

import csv
import io
import re
from itertools import islice
from pathlib import Path

from ....errors import InputError
from ....errors.messages import Message
from ....errors.origin import errors_in_file
from ...limits import LONGEST_LINE, MOST_CELLS, MOST_COLUMNS, check_table_size
from ...numbers import is_number
from ...rich_text import tidy
from ..grid import SPACES, Grid, filled_rows
from .spaced_text import restore_leading_labels, split_at_spaces

# In the order of trust: a comma may be a decimal mark, and the others seldom stand in a cell.
_SEPARATORS = {"\t": None, ";": "semicolons", "|": "vertical bars", "&": "ampersands", ",": None}
_LINES_SAMPLED = 300
_ENOUGH_OF_THE_BEST = 0.6
_STATED_SEPARATOR = re.compile(r'\A"?sep=(.)"?[,;\t]*$', re.IGNORECASE | re.MULTILINE)
# Code fences, and the rules of a table that is drawn in text.
_DRAWING = re.compile(r"^ *+(?:```\w*+|(?>[-=+|:_─ ]*?[-=─_]{3})[-=+|:_─ ]*+) *$", re.MULTILINE)
_LATEX = re.compile(
    r"\\(?:documentclass\b|begin *\{(?:[a-zA-Z]*[tT]abular|longtab|(?:long)?tblr|tabu\b))"
    r"|^ *\\(?:hline|(?:top|mid|bottom)rule)\b|&[^&\n]*\\\\ *(?:$|[\[\\%*])",
    re.MULTILINE,
)


def text_tables(text: str, path: Path) -> list[Grid]:
    """The one table of a text file, or those of a LaTeX document."""
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _check_size(text, path)
    has_markup = "\\" in text or "$" in text
    if has_markup and (_LATEX.search(text) or _separator(text) == "&"):
        from .latex_tables import latex_tables

        return latex_tables(text)
    return [_split_text(_DRAWING.sub("", text))]


def _split_text(text: str) -> Grid:
    """By the separator that makes a table of it."""
    if re.match(r"\s*<(!doctype|html|\?xml|table)", text, re.IGNORECASE):
        raise InputError("this is a web page or XML, not a table. Save it as xlsx or CSV.")
    if stated := _STATED_SEPARATOR.match(text):
        text, separator = text[stated.end() :], stated[1]
    else:
        separator = _separator(text)
    if separator is None:
        lines, rows = filled_rows(
            split_at_spaces([tidy(line) if not line.isascii() else line for line in text.split("\n")])
        )
        notes = [_split_at("spaces")] if any(len(row) > 1 for row in rows) else []
        return Grid(lines=lines, rows=rows, separator=SPACES, messages=notes)
    try:
        lines, typed = _split(text, separator)
    except InputError:
        # A quotation mark alone in a cell is a ditto mark.
        edge = f"[^{re.escape(separator)}\n]"
        lines, typed = _split(re.sub(f'(?<!{edge})"(?!{edge})', "〃", text), separator)
    rows = restore_leading_labels(typed)
    name = _SEPARATORS.get(separator)
    notes = [_split_at(name)] if name and not stated else []
    if moved := [line for line, row, own in zip(lines, rows, typed, strict=True) if row is not own]:
        notes.append(
            Message("a cell is missing, and was taken to be the first label.", kind="note", lines=moved)
        )
    return Grid(lines=lines, rows=rows, separator=separator, messages=notes)


def _split_at(marks: str) -> Message:
    return Message(f"the text was split into columns at its {marks}.", kind="note")


def _check_size(text: str, path: Path) -> None:
    """By counting marks, since splitting a text that is far too large would take minutes."""
    check_table_size(rows=text.count("\n") + (not text.endswith("\n")))
    lines = text.split("\n")
    if max(map(len, lines)) > MOST_COLUMNS:
        for number, line in enumerate(lines, start=1):
            if len(line) > LONGEST_LINE:
                raise InputError(
                    f"this line is over the limit of {LONGEST_LINE:,} characters. Check that the file is a "
                    "table, with one line for each specimen.",
                    lines=[number],
                )
            if len(line) > MOST_COLUMNS:
                with errors_in_file(path, [number]):
                    check_table_size(columns=_cells_in([line]))
    if len(text) > MOST_CELLS:
        check_table_size(cells=_cells_in(lines))


def _cells_in(lines: list[str]) -> int:
    marks = max(sum(line.count(mark) for line in lines) for mark in _SEPARATORS)
    # With less than a mark a line, it is spaces that set the columns apart.
    return marks + len(lines) if marks >= len(lines) else sum(len(line.split()) for line in lines)


def _separator(text: str) -> str | None:
    """The most trusted mark that gives a header, and nearly as many rows with numbers as any other."""
    lines = list(islice((line for line in io.StringIO(text) if line.strip()), _LINES_SAMPLED))
    unquoted = re.sub(
        r'"([^"\n]*)"', lambda quoted: "0" if is_number(quoted[1].strip()) else "a", "".join(lines)
    )
    # The same number of commas on every line, the header too, cannot be decimal commas.
    commas = {line.count(",") for line in unquoted.splitlines()}
    if len(commas) == 1 and min(commas) > max(1, *(unquoted.count(mark) / len(lines) for mark in "\t;|")):
        return ","
    scores = {}
    for mark in _SEPARATORS:
        rows = [[tidy(cell) for cell in line.split(mark)] for line in unquoted.split("\n")]
        numbers = [sum(map(is_number, row)) for row in rows if len(row) > 1]
        if len(rows[0]) > 1 or 0 in numbers:
            scores[mark] = len(numbers) - numbers.count(0)
    spaced = sum(any(map(is_number, line.split())) for line in lines)
    if not any(scores.values()):
        return None if 2 * spaced >= len(lines) else next(iter(scores), None)
    best = next(mark for mark, score in scores.items() if score >= _ENOUGH_OF_THE_BEST * max(scores.values()))
    # A comma in a title, or a decimal comma, does not make a table.
    widest = max(
        (line.count(best) for line in unquoted.split("\n") if not re.search(r"[0-9],[0-9]", line)), default=0
    )
    if spaced > scores[best] / _ENOUGH_OF_THE_BEST or (best == "," and not widest and spaced >= scores[best]):
        return None
    return best


def _split(text: str, separator: str) -> tuple[list[int], list[list[str]]]:
    # Not strict, so that padding after a closing quote is no error. The mark added shows a quote left open.
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=separator, skipinitialspace=True)
    lines, rows, line = [], [], 1
    try:
        for record in reader:
            cells = [tidy(cell) for cell in record]
            if record == ["\0"]:
                break
            if reader.line_num > line and any(_swallows_rows(cell, separator, rows) for cell in record):
                raise csv.Error("a quoted cell runs on over the next rows")
            if any(cells):
                lines.append(line)
                rows.append(cells)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{error}. Check the quotation marks on that line.", lines=[line]) from None
    return lines, rows


def _swallows_rows(cell: str, separator: str, earlier: list[list[str]]) -> bool:
    """Whether a cell with line breaks holds a whole row, as it does between two stray quotation marks."""
    if cell.endswith("\0"):
        return True
    parts = re.split(f"[\n{re.escape(separator)}]", cell)
    whole_row = bool(earlier) and cell.count(separator) >= max(1, len(earlier[-1]) - 1)
    return "\n" in cell and whole_row and any(is_number(part.strip()) for part in parts)
