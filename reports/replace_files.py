"""Replacing a set of files: all of them, or none."""

import shutil
import tempfile
from pathlib import Path


def replace_files(folder: Path, files: dict[str, bytes]) -> None:
    """Write the files under the folder. After an error or an interrupt, the earlier ones stand unchanged.

    All are first written in full beside their places, so that a full disk strikes before anything changes.
    """
    folder.mkdir(parents=True, exist_ok=True)
    staging = Path(tempfile.mkdtemp(prefix=".betaphi-", dir=folder))
    moves = [(staging / f"new-{n}", staging / f"old-{n}", folder / name) for n, name in enumerate(files)]
    try:
        for (new, old, target), content in zip(moves, files.values(), strict=True):
            target.parent.mkdir(exist_ok=True)
            new.write_bytes(content)
            if target.exists():
                shutil.copy2(target, old)
        _swap(moves)
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _swap(moves: list[tuple[Path, Path, Path]]) -> None:
    try:
        for new, _, target in moves:
            new.replace(target)
    except BaseException:
        for new, old, target in moves:
            if new.exists():
                continue
            if old.exists():
                old.replace(target)
            else:
                target.unlink()
        raise
