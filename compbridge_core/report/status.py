"""The state of result folders, as seen from another terminal."""

from pathlib import Path
from typing import Any

from compbridge_core.errors import InputError
from compbridge_core.pipeline.progress import duration, progress_line
from compbridge_core.pipeline.store.folder import ResultFolder, read_json
from compbridge_core.pipeline.store.locks import is_running
from compbridge_core.report.text import reasons


def status_text(path: Path) -> str:
    """One result folder, or all of those inside `path`."""
    own = ResultFolder(path.resolve())
    # A study that waits for its turn has a lock, but may have no folder yet.
    names = {each.name for each in path.glob("[!.]*")} | {
        each.stem for each in path.glob(".locks/*.run")
    }
    folders = [own] if _has_results(own) else [ResultFolder(path / name) for name in sorted(names)]
    texts = [_folder_text(each) for each in folders if _has_results(each) or is_running(each)]
    if not texts:
        raise InputError(f"{path}: no results are here. Name the folder that --out was given.")
    return "\n".join(texts)


def _has_results(folder: ResultFolder) -> bool:
    return "format_version" in (read_json(folder.manifest) or read_json(folder.plan) or {})


def _folder_text(folder: ResultFolder) -> str:
    if not _has_results(folder):
        return f"{folder.path.name}: waiting to start"
    described = folder.description()
    state: dict[str, Any] = {"statuses": {}} | (read_json(folder.progress) or {})
    state |= {
        "total": described["cases"],
        "done": sum(part.size for part in folder.parts()),
        "noun": "searches" if "optimise" in described["study"] else "cases",
    }
    if folder.is_complete(described["fingerprint"]):
        word = f"finished in {duration(described['timings']['seconds'])}"
        state |= {"statuses": described["statuses"], "rate": None}
    elif is_running(folder):
        word = "running"
    else:
        word = f"{'damaged' if 'files' in described else 'stopped'} (run it again to carry on)"
        state |= {"rate": None, "slow": None}
    return "\n".join(
        [f"{folder.path.name}: {word}, {progress_line(state)}", *reasons(state["statuses"])]
    )
