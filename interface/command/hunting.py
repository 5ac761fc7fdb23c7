"""flowshop gap --hunt"""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import typer

import flowshop
from flowshop.command.console import FAILED, INTERRUPTED, print_json, print_rows, tell
from flowshop.command.studies import Ending, progress_line

if TYPE_CHECKING:
    from flowshop.experiments.counterexamples.counterexample import Counterexample
    from flowshop.instances.schedules.schedule import Schedule


def hunt(method: Any, like: Any, folder: Path, ending: Ending, **options: Any) -> None:
    from flowshop.experiments.counterexamples.counterexample import counterexample_document
    from flowshop.instances.formats.files import require_writable

    require_writable(folder / "instance.json" if folder.is_dir() else folder)
    with progress_line() as progress:
        found = flowshop.hunt(method, like, progress=progress, **options)
    if ending.json:
        print_json({"counterexample": found and counterexample_document(found)})
    elif found is None:
        print("No counterexample: the method was optimal on every instance that was tried.")
    else:
        print_rows(_summary(found))
    if found is None:
        return
    found.save(folder)
    tell(f"Saved in {folder}")
    if found.interrupted:
        raise typer.Exit(INTERRUPTED)
    deviation = math.inf if found.deviation is None else found.deviation
    if found.status != "ok" or (ending.fail_above is not None and deviation > ending.fail_above):
        raise typer.Exit(FAILED)


def _summary(found: "Counterexample") -> list[tuple[str, str]]:
    instance = found.instance
    rows = [("instance", str(instance).partition(": ")[2])]
    cells = [["-" if math.isnan(t) else f"{t:g}" for t in row] for row in instance.times.tolist()]
    width = max(len(cell) for row in cells for cell in row)
    for job, row in zip(instance.jobs, cells, strict=True):
        due = "" if job.due is None else f"   due {job.due}"
        rows.append((f"job {job.name}", " ".join(cell.rjust(width) for cell in row) + due))
    rows.append(("optimum", f"{found.optimal.value}{_order(found.optimal.schedule)}"))
    if found.schedule is not None:
        rows.append(("method", f"{found.value}{_order(found.schedule)}"))
    if found.deviation is not None:
        rows.append(("deviation", f"{found.deviation:.2f}%"))
    if found.status != "ok":
        rows.append((found.status, found.message))
    return rows


def _order(schedule: "Schedule") -> str:
    from flowshop.instances.schedules.schedule import named_sequence

    order = named_sequence(schedule)
    return "" if order is None else f" with the order {', '.join(order)}"
