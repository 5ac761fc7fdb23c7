"""flowshop bench"""

import logging
import os
import re
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import flowshop
from flowshop.command import options, studies
from flowshop.command.console import tell
from flowshop.command.loading import NO_FLAGS, ReadingFlags, load_all
from flowshop.command.options import file, flag
from flowshop.instances.errors import InputError, shown

_STORE = Path("campaign.sqlite")


def bench(
    sources: Annotated[
        list[str],
        Argument(
            metavar="INSTANCE...",
            help="Files, folders, globs and ranges; or one campaign file in TOML, whose entries "
            "the flags replace; or one store, to report on it.",
        ),
    ],
    method: studies.Methods = None,
    store: Annotated[
        Path | None, file(f"Where runs are kept, and resumed from. {_STORE} by default.")
    ] = None,
    objective: Annotated[str | None, Option(help=studies.OBJECTIVE_HELP)] = None,
    flow: options.Flow = None,
    time_limit: studies.TimeLimits = None,
    iterations: studies.Iterations = None,
    seeds: Annotated[str | None, flag("N|A,B|A..B", "How many seeds from 0, or which.")] = None,
    threads: studies.Threads = None,
    param: studies.Grids = None,
    prove: Annotated[
        float | None, flag("SECONDS", "For each optimum that no table has. 0 by default.")
    ] = None,
    workers: studies.Workers = None,
    scheduler: Annotated[
        str | None, flag("ADDRESS", "Run on the workers of this Dask scheduler.")
    ] = None,
    redo: Annotated[
        list[str] | None, flag("METHOD|faults", "Discard these stored runs, and make them again.")
    ] = None,
    fail_above: studies.FailAbove = None,
    report: studies.Report = None,
    confidence: studies.Confidence = 0.95,
    json: options.Json = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Run a campaign that can be stopped, resumed and spread over a cluster."""
    from flowshop.experiments.campaigns.campaign_file import is_campaign_file
    from flowshop.experiments.campaigns.store import is_store

    ending = studies.Ending(json, report, confidence, fail_above)
    instances: Any = next((s for s in sources if is_campaign_file(s) or is_store(Path(s))), None)
    if instances is None:
        instances, store = load_all(sources, flow, reading), store or _STORE
    elif len(sources) > 1 or reading != NO_FLAGS:
        raise InputError(f"{instances} names its own instances, and says how they are read.")
    # Dask logs tracebacks when its scheduler is lost, which we report in one line.
    logging.getLogger("distributed.client").disabled = not os.environ.get("FLOWSHOP_DEBUG")
    with studies.progress_line() as progress:
        study = flowshop.bench(
            instances,
            method,
            store=store,
            objective=objective,
            flow=flow,
            time_limit=time_limit,
            iterations=iterations,
            seeds=None if seeds is None else _seeds(seeds),
            threads=threads,
            parameters=studies.grids(param),
            prove=prove,
            workers=workers,
            scheduler=scheduler,
            redo=redo or (),
            progress=progress,
        )
    if study.interrupted:
        tell("Finished runs are stored. The same command goes on from here.")
    elif not study.rows:
        tell("No run is stored yet.")
    ending.deliver(study, each_run=False)


def _seeds(text: str) -> int | list[int]:
    if re.fullmatch(r"\d{1,10}", text):
        return int(text)
    if match := re.fullmatch(r"(\d{1,10})\.\.(\d{1,10})", text):
        return list(range(int(match[1]), int(match[2]) + 1)[: 10**7])
    if re.fullmatch(r"(\d{1,10} *, *)+\d{0,10}", text):
        return [int(seed) for seed in re.findall(r"\d+", text)]
    raise InputError(
        f"--seeds: expected a count, a list like 1,2 or a range like 1..5, not {shown(text)}."
    )
