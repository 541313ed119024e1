"""The layout of a result folder."""

import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

from compbridge_core.errors import InputError

FORMAT_VERSION = 1

SEARCH_FILES = ("optimum", "runners_up", "trials")

_PART = re.compile(r"part-(\d+)-(\d+)\.parquet")


class Part(NamedTuple):
    """The cases from `start` up to, but without, `stop`."""

    start: int
    stop: int

    @property
    def size(self) -> int:
        return self.stop - self.start

    @property
    def name(self) -> str:
        return f"part-{self.start:012d}-{self.stop:012d}.parquet"


@dataclass(frozen=True)
class ResultFolder:
    """`DIR/NAME/`. Everything under `.work` is bookkeeping, and no part of the results' format."""

    path: Path

    @property
    def cases(self) -> Path:
        return self.path / "cases"

    @property
    def manifest(self) -> Path:
        return self.path / "manifest.json"

    @property
    def summary(self) -> Path:
        return self.path / "summary.parquet"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    @property
    def sheet(self) -> Path:
        return self.path / "sheet.html"

    @property
    def fit(self) -> Path:
        return self.path / "fit.json"

    @property
    def fit_stamp(self) -> Path:
        return self.work / "fitted"

    @property
    def journals(self) -> Path:
        return self.path / "journals"

    @property
    def logs(self) -> Path:
        return self.path / "logs"

    @property
    def work(self) -> Path:
        return self.path / ".work"

    @property
    def plan(self) -> Path:
        """What the folder is for. It is written before any case."""
        return self.work / "plan.json"

    @property
    def progress(self) -> Path:
        return self.work / "progress.json"

    def search_file(self, kind: str) -> Path:
        """One of `SEARCH_FILES`."""
        return self.path / f"{kind}.parquet"

    def search_parts(self, kind: str) -> Path:
        return self.work / kind

    def stamp(self, fingerprint: str) -> Path:
        """Exists once every case is computed. It holds the counts and the size of each file."""
        return self.work / f"{fingerprint}.computed"

    def parts(self) -> list[Part]:
        """The parts on disk, in order."""
        matches = (_PART.fullmatch(file.name) for file in self.cases.glob("part-*"))
        return sorted(Part(int(match[1]), int(match[2])) for match in matches if match)

    def sizes(self) -> dict[str, int]:
        """The size in bytes of each file of results."""
        files = [self.cases / part.name for part in self.parts()]
        files += [
            file for file in (self.summary, *map(self.search_file, SEARCH_FILES)) if file.exists()
        ]
        return {file.relative_to(self.path).as_posix(): file.stat().st_size for file in files}

    def has_fit(self, fit_fingerprint: str | None) -> bool:
        """Whether `fit.json` is the one with this fingerprint, or is absent if that is None."""
        return (read_json(self.fit) or {}).get("fingerprint") == fit_fingerprint

    def is_complete(self, fingerprint: str) -> bool:
        """Whether the study with this fingerprint is finished, and no file has changed size."""
        manifest = read_json(self.manifest) or {}
        return manifest.get("fingerprint") == fingerprint and manifest.get("files") == self.sizes()

    def description(self) -> dict[str, Any]:
        """The manifest or, if the run has not finished, the part of it that is known."""
        described = read_json(self.manifest) or read_json(self.plan)
        if described is None or "format_version" not in described:
            inside = sorted(each.parent.name for each in self.path.glob("*/cases"))
            mend = (
                f"Name one inside it: {', '.join(inside)}."
                if inside
                else "Name a folder such as results/NAME, once its study has run."
            )
            raise InputError(f"{self.path}: no results are here. {mend}")
        if described["format_version"] > FORMAT_VERSION:
            raise InputError(
                f"{self.path}: results of format {described['format_version']} need a newer "
                "compbridge. Upgrade it."
            )
        return described

    def superseded(self) -> list["ResultFolder"]:
        """The folders that earlier versions of the study were moved to, the latest first."""
        pattern = re.compile(re.escape(self.path.name) + r"\.old-(\d+)")
        matches = [pattern.fullmatch(each.name) for each in self.path.parent.glob("*.old-*")]
        numbers = sorted((int(match[1]) for match in matches if match), reverse=True)
        return [self._old(number) for number in numbers]

    def move_aside(self) -> "ResultFolder":
        """Rename the folder to NAME.old-N."""
        taken = self.superseded()
        first = int(taken[0].path.name.rpartition("-")[2]) + 1 if taken else 1
        target = next(old for old in map(self._old, count(first)) if not old.path.exists())
        self.path.rename(target.path)
        return target

    def _old(self, number: int) -> "ResultFolder":
        return ResultFolder(self.path.with_name(f"{self.path.name}.old-{number}"))


def gaps(parts: list[Part], size: int) -> list[Part]:
    """The cases below `size` that the ordered `parts` leave out."""
    starts, stops = [0, *(part.stop for part in parts)], [*(part.start for part in parts), size]
    return [Part(start, stop) for start, stop in zip(starts, stops, strict=True) if start < stop]


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A hidden file to write, which becomes `path` only once it is whole."""
    hidden = path.with_name(f".{path.name}.tmp")
    try:
        yield hidden
        hidden.replace(path)
    finally:
        hidden.unlink(missing_ok=True)


def write_json(path: Path, data: Any) -> None:
    with replacing(path) as hidden:
        hidden.write_text(json.dumps(data, indent=1, ensure_ascii=False) + "\n", encoding="utf-8")


def read_json(path: Path) -> dict[str, Any] | None:
    """The file's mapping, or None if it is missing or cut off."""
    try:
        data = json.loads(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError, ValueError):
        return None
    return data if isinstance(data, dict) else None
