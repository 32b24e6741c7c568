"""The sheets of an xlsx, xlsb, xls or ods file."""

import io
import zipfile
from pathlib import Path
from xml.parsers import expat

from ..errors import InputError
from .grid import Grid, Merge, cell_text, filled_rows

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")


def is_workbook(content: bytes) -> bool:
    """By its first bytes, since a file's ending may be wrong."""
    return content.startswith((_ZIP, _OLE))


def read_sheets(content: bytes, path: Path) -> list[Grid]:
    """Every sheet that holds anything. A line is the sheet's own row number."""
    import python_calamine as calamine

    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(content))
        ods_merges = _ods_merges(content)
        grids = []
        for about in workbook.sheets_metadata:
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            sheet = workbook.get_sheet_by_name(about.name)
            values = sheet.to_python(skip_empty_area=False) if sheet.start else []
            lines, rows = filled_rows([[cell_text(value) for value in row] for row in values])
            merges = ods_merges.get(about.name) or [
                Merge(top + 1, left, bottom + 1, right)
                for (top, left), (bottom, right) in sheet.merged_cell_ranges or []
            ]
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            grids.append(Grid(lines=lines, rows=rows, sheet=about.name, hidden=hidden, merges=merges))
    except (KeyboardInterrupt, SystemExit):
        raise
    # A damaged file can make calamine panic, and a panic is no Exception.
    except BaseException as error:
        if isinstance(error, calamine.PasswordError) or _is_encrypted(content):
            raise InputError(
                f"{path}: this workbook is protected by a password. Save a copy without it."
            ) from None
        raise InputError(
            f"{path}: this is not a workbook, or it is damaged. Open it, and save it again as xlsx or CSV."
        ) from None
    return [grid for grid in grids if grid.rows]


def _is_encrypted(content: bytes) -> bool:
    if content.startswith(_OLE):
        return _ENCRYPTED in content or _has_xls_password(content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return b"encryption-data" in archive.read("META-INF/manifest.xml")
    except Exception:  # A damaged archive fails in many ways, and none of them is a password.
        return False


def _has_xls_password(content: bytes) -> bool:
    """Whether a FILEPASS record follows the workbook's opening record."""
    start = content.find(b"\x09\x08\x10\x00\x00\x06\x05\x00")
    return start >= 0 and content[start + 20 : start + 22] == b"\x2f\x00"


def _ods_merges(content: bytes) -> dict[str, list[Merge]]:
    """The merged cells of each sheet of an ods file, which calamine does not give."""
    if not content.startswith(_ZIP):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b"-spanned" not in xml:
        return {}
    sheets: dict[str, list[Merge]] = {}
    merges: list[Merge] = []
    line, next_line, column = 0, 1, 0

    def enter(tag: str, attributes: dict[str, str]) -> None:
        nonlocal merges, line, next_line, column

        def count(name: str) -> int:
            return int(attributes.get(f"table:number-{name}", 1))

        if tag == "table:table":
            merges, next_line = sheets.setdefault(attributes.get("table:name", ""), []), 1
        elif tag == "table:table-row":
            line, next_line, column = next_line, next_line + count("rows-repeated"), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            down, across = count("rows-spanned"), count("columns-spanned")
            if down * across > 1:
                merges.append(Merge(line, column, line + down - 1, column + across - 1))
            column += count("columns-repeated")

    parser = expat.ParserCreate()
    parser.StartElementHandler = enter
    parser.Parse(xml, True)
    return sheets
