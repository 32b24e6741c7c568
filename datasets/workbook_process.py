"""calamine's reading of a workbook, as a program of its own.

calamine allocates whatever size a file claims, and aborts if it cannot: one cell at XFD1048576 asks for
550 GB. No `except` catches that, so it must not happen in the user's process. This imports nothing of
betaphi's, and so starts in milliseconds.
"""

import contextlib
import io
import os
import pickle
import re
import sys
import threading
import time
import zipfile
from collections.abc import Iterator
from typing import Any

# What is told, in this order; the middle three for each sheet.
STARTED, OPENING, EXTENT, CELLS, DONE = "started", "opening", "extent", "cells", "done"
PASSWORD, TOO_LARGE, DAMAGED = "password", "too large", "damaged"

Message = tuple[str, Any]

_XLSX_ERROR = re.compile(rb"""(<(?:\w+:)?c\s[^<>]*?\bt=)["']e["']""")
_ODS_ERROR = b' office:string-value="" calcext:value-type="error"'


def messages(content: bytes, most_cells: int) -> Iterator[Message]:
    """Each step as it is reached, so that the last one shows where an abort came."""
    import python_calamine as calamine

    yield STARTED, None
    try:
        workbook = calamine.CalamineWorkbook.from_filelike(io.BytesIO(_with_errors_as_text(content)))
        for about in workbook.sheets_metadata:
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            yield OPENING, about.name
            sheet = workbook.get_sheet_by_name(about.name)
            if not sheet.end:
                continue
            height, width = (last + 1 for last in sheet.end)
            yield EXTENT, (height, width)
            if (most_cells := most_cells - height * width) < 0:
                return
            rows = enumerate(sheet.to_python(skip_empty_area=False), start=1)
            filled = {line: row for line, row in rows if row.count("") < len(row)}
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            yield CELLS, (filled, sheet.merged_cell_ranges or [], hidden)
    except (KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except calamine.PasswordError:
        yield PASSWORD, None
    # A damaged file can make calamine panic, and a panic is no Exception.
    except BaseException as error:
        too_large = isinstance(error, MemoryError) or "limit exceeded" in str(error)
        yield TOO_LARGE if too_large else DAMAGED, None
    else:
        yield DONE, None


def _with_errors_as_text(content: bytes) -> bytes:
    """calamine reads #DIV/0! as an empty cell, which a label above it or a formula's default would fill."""
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        changed = {}
        for name in old.namelist():
            if name == "content.xml" and _ODS_ERROR in (xml := old.read(name)):
                changed[name] = xml.replace(_ODS_ERROR, b"")
            elif "worksheets/" in name and re.search(rb"""t=["']e["']""", xml := old.read(name)):
                changed[name] = _XLSX_ERROR.sub(rb'\1"str"', xml)
        if not changed:
            return content
        with zipfile.ZipFile(file := io.BytesIO(), "w") as new:
            for name in dict.fromkeys(old.namelist()):
                new.writestr(name, changed.get(name) or old.read(name))
    return file.getvalue()


def _cap(most_bytes: int, most_seconds: int) -> None:
    """As far as the system allows. A lower cap that is already set stays."""
    if sys.platform == "win32":
        return
    import resource

    caps = {resource.RLIMIT_AS: most_bytes, resource.RLIMIT_CPU: most_seconds, resource.RLIMIT_CORE: 0}
    for kind, most in caps.items():
        soft, hard = resource.getrlimit(kind)
        if soft == resource.RLIM_INFINITY or soft > most:
            with contextlib.suppress(OSError, ValueError):
                resource.setrlimit(kind, (most, hard))

    def watch_memory() -> None:
        while resource.getrusage(resource.RUSAGE_SELF).ru_maxrss <= most_bytes:
            time.sleep(0.05)
        os._exit(1)

    # macOS ignores the cap on memory, and grants any size.
    if sys.platform == "darwin":
        threading.Thread(target=watch_memory, daemon=True).start()


def _main() -> None:
    sys.path[:], content, most_cells, most_bytes, most_seconds = pickle.load(sys.stdin.buffer)
    _cap(most_bytes, most_seconds)
    for message in messages(content, most_cells):
        pickler = pickle.Pickler(sys.stdout.buffer)
        # Noting every object, in case it comes twice, would take longer than reading the sheet.
        pickler.fast = True
        pickler.dump(message)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    _main()
