"""Replacing a set of files: all of them or none, apart from any that is barred."""

import os
import shutil
import tempfile
from pathlib import Path

_BARRED = (PermissionError, IsADirectoryError, NotADirectoryError, FileExistsError)


def replace_files(folder: Path, files: dict[str, bytes]) -> dict[Path, str]:
    """Write the files under the folder. Returns the paths that are open or protected, with the reason.

    After any other error, or an interrupt, the earlier files stand unchanged. All are first written in full
    beside their places, so that a full disk strikes before anything changes.
    """
    folder.mkdir(parents=True, exist_ok=True)
    staging, barred, moves = Path(tempfile.mkdtemp(prefix=".betaphi-", dir=folder)), {}, []
    try:
        for number, (name, content) in enumerate(files.items()):
            new, old, target = staging / f"new-{number}", staging / f"old-{number}", folder / name
            new.write_bytes(content)
            if obstacle := _prepare(target, old):
                barred |= obstacle
            else:
                moves.append((new, old, target))
        return barred | _swap(moves)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _prepare(target: Path, copy: Path) -> dict[Path, str]:
    """Make its folder, and a copy with which to undo its replacement; or say what stands in the way."""
    try:
        target.parent.mkdir(exist_ok=True)
        if not os.access(target.parent, os.W_OK):
            return {target.parent: "it is read-only"}
    except _BARRED as error:
        return {target.parent: "a file has this name" if target.parent.is_file() else str(error.strerror)}
    try:
        if not target.exists():
            return {}
        # Outside Windows, Office and LibreOffice only leave a marker beside a file that they have open.
        for marker in (f"~${target.name}", f".~lock.{target.name}#"):
            if target.with_name(marker).exists():
                return {target: f"it is open in another program, or else {marker} was left behind"}
        if target.is_dir() or not os.access(target, os.W_OK):
            return {target: "a folder has this name" if target.is_dir() else "it is read-only"}
        shutil.copy2(target, copy)
    except _BARRED as error:
        return {target: str(error.strerror)}
    return {}


def _swap(moves: list[tuple[Path, Path, Path]]) -> dict[Path, str]:
    barred = {}
    try:
        for new, _, target in moves:
            try:
                new.replace(target)
            except _BARRED as error:
                barred[target] = str(error.strerror)
    except BaseException:
        for new, old, target in moves:
            if new.exists():
                continue
            if old.exists():
                old.replace(target)
            else:
                target.unlink()
        raise
    return barred
