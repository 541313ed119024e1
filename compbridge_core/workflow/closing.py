"""What a run says at its end, and what a dry run says instead."""

from collections.abc import Collection

from compbridge_core.pipeline.cluster.cluster_file import read_cluster_file
from compbridge_core.pipeline.estimate import estimate
from compbridge_core.pipeline.progress import byte_size, duration
from compbridge_core.pipeline.store.reuse import reusable_share
from compbridge_core.report.closing import is_our_index, study_line, study_text
from compbridge_core.report.text import aligned, counted
from compbridge_core.workflow.request import Request

_START_SECONDS, _START_BYTES = 4.0, 30_000


def closing_text(request: Request, ran: Collection[str]) -> str:
    """One study's answer, or a line for each of several; then the page to open.

    Those not in `ran` were finished before.
    """
    folders = {name: request.folder(name) for name in request.studies}
    if len(folders) > 1:
        lines = [study_line(folder, name in ran) for name, folder in folders.items()]
        index = request.out / "index.html"
        page = index if is_our_index(index) else request.out / "NAME" / "report.html"
        return "\n".join([*lines, f"Open {page}"])
    ((name, folder),) = folders.items()
    page = folder.report if folder.report.exists() else folder.path
    return f"{study_text(folder, name in ran)}\nOpen {page}"


def dry_run_text(request: Request, cores: int) -> str:
    """The size of each study, and the time and disk that what is left of it needs."""
    if request.cluster:
        keys = read_cluster_file(request.cluster)
        cores = keys.max_jobs * keys.cores
    rows = [["study", "cases", "left", "time", "disk"]]
    for name, study in request.studies.items():
        left = request.cases_left(name)
        new = min(left, round(study.space.size * (1 - reusable_share(study, request.folder(name)))))
        cost = ["-", "-"]
        if left:
            each = estimate(study)
            cost = [
                duration(
                    _START_SECONDS
                    + new * each.seconds / (cores if study.schedule else min(cores, left))
                ),
                byte_size(_START_BYTES + left * each.size),
            ]
        label = f"{name} (searches)" if study.search else name
        rows.append([label, f"{study.space.size:,}", f"{new:,}", *cost])
    note = f"Estimated for {counted(cores, 'worker')}. Nothing was written."
    return f"{aligned(rows, indent='')}\n{note}"
