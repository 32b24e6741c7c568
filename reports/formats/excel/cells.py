"""Writing cells so that text stays text."""

from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

INPUT: dict[str, Any] = {"font_color": "#0000C0"}
HEAD: dict[str, Any] = {"bold": True, "bottom": 1, "text_wrap": True, "valign": "bottom"}
TITLE: dict[str, Any] = {"bold": True, "font_size": 14}


class Sheet:
    def __init__(self, book: Workbook, name: str) -> None:
        self.book, self.name = book, name
        self.cells: Worksheet = book.add_worksheet(name)
        self._formats: dict[tuple[Any, ...], Format] = {}

    def style(self, **properties: Any) -> Format:
        key = tuple(properties.items())
        if key not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def value(self, row: int, column: int, value: str | float | None, **properties: Any) -> None:
        """Never a formula, whatever it starts with."""
        style = self.style(**properties)
        if value is None or value == "":
            self.cells.write_blank(row, column, None, style)
        elif not isinstance(value, str):
            self.cells.write_number(row, column, value, style)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for its own markup.
            self.cells.write_rich_string(row, column, value[:1], self.style(), value[1:], style)
        else:
            self.cells.write_string(row, column, value, style)

    def formula(self, row: int, column: int, formula: str, result: Any, **properties: Any) -> None:
        """`result` is what a viewer shows that does not calculate. An array formula is in braces."""
        self.cells.write_formula(row, column, formula, self.style(**properties), result)


def decimals_of(shown: str) -> str:
    """The number format that shows as many decimals as this text has."""
    return f"0.{'0' * len(shown.partition('.')[2])}".rstrip(".")
