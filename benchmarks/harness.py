"""What the benchmarks share: options, tables, deviations, and the C baselines."""

import argparse
import subprocess
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import flowshop
from flowshop import Instance
from flowshop.instances.problem.instance import scaled_of

TAILLARD_SIZES = {
    (20, 5): 1, (20, 10): 11, (20, 20): 21, (50, 5): 31, (50, 10): 41, (50, 20): 51,
    (100, 5): 61, (100, 10): 71, (100, 20): 81, (200, 10): 91, (200, 20): 101, (500, 20): 111,
}  # fmt: skip
"""The number of the first instance of each size."""


def new_parser(about: str | None) -> argparse.ArgumentParser:
    return argparse.ArgumentParser(
        description=about, formatter_class=argparse.RawDescriptionHelpFormatter
    )


def taillard(size: tuple[int, int], sample: int = 10) -> list[Instance]:
    """The first instances of a size."""
    return [flowshop.read(f"ta{TAILLARD_SIZES[size] + k:03}") for k in range(sample)]


def excess(found: float, reference: float) -> float:
    """In per cent."""
    return 100 * (found - reference) / reference


def best_known(instance: Instance, objective: str = "makespan") -> int:
    known = flowshop.best_known(instance, objective)
    if known is None:
        raise SystemExit(f"{instance.name} has no best-known {objective}.")
    return known.upper


def print_head(*titles: str) -> None:
    """Begin a Markdown table."""
    print()
    print_row(*titles)
    print("|---|" + "--:|" * (len(titles) - 1))


def print_row(*cells: object) -> None:
    """Floats get two decimals, and a pair is a size."""
    print("| " + " | ".join(map(_shown, cells)) + " |", flush=True)


def _shown(cell: object) -> str:
    if isinstance(cell, tuple):
        return " × ".join(map(str, cell))
    return f"{cell:,.2f}" if isinstance(cell, float) else str(cell)


@contextmanager
def built(baseline: str, *flags: str) -> Iterator[Path]:
    """A C baseline, compiled for this machine into a temporary file."""
    source = Path(__file__).parent / "baselines" / f"{baseline}.c"
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) / baseline
        subprocess.run(["gcc", "-O3", "-march=native", source, "-o", target, *flags], check=True)
        yield target


def run_baseline(
    program: Path, instance: Instance, arguments: Iterable[object], patience: float | None = None
) -> list[str]:
    """The words that a baseline prints for an instance."""
    times = scaled_of(instance).processing
    lines = [" ".join(map(str, row)) for row in [times.shape, *times.tolist()]]
    command = [program, *map(str, arguments)]
    done = subprocess.run(
        command,
        input="\n".join(lines),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
        timeout=patience,
    )
    return done.stdout.split()
