"""Work in a child process, which streams its messages and can be killed at any moment.

A solver may not look at its clock for many seconds, and a model may take as long to build. The
child is a fresh interpreter that imports only this module, so it needs no ``__main__`` guard.
"""

import os
import pickle
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from flowshop.heuristics.runtime.workers import TICK, Workers
from flowshop.instances.errors import FlowshopError, SolverError
from flowshop.models.running.processes import end, end_own, private_output

Work = Callable[[Callable[[Any], None]], None]
"""A function that can be pickled. It is called with the function that sends a message."""


class _End(NamedTuple):
    error: FlowshopError | None


def isolated(work: Work, receive: Callable[[Any], None], stop: Callable[[], bool]) -> None:
    """Pass each message of the work to `receive`, until it ends or `stop` says so."""
    ends: list[_End] = []
    with tempfile.TemporaryDirectory(prefix="flowshop-", ignore_cleanup_errors=True) as folder:
        child = _spawn(Path(folder))
        try:
            listener = Workers([lambda: _converse(child, work, receive, ends)])
            while not (ended := listener.wait(TICK)) and not stop():
                pass
        finally:
            end(child)
        listener.wait(1.0)
        for pipe in (child.stdin, child.stdout):
            with suppress(OSError):
                pipe and pipe.close()
        if ended and not ends:
            said = (Path(folder) / "output").read_text(errors="replace").strip().splitlines()
            cause = said[-1] if said else "it may have run out of memory"
            raise SolverError(f"The solver's process ended without an answer: {cause}.")
    if ends and ends[0].error is not None:
        raise ends[0].error


def _spawn(folder: Path) -> "subprocess.Popen[bytes]":
    paths = os.pathsep.join(path or str(Path.cwd()) for path in sys.path)
    settings = {"PYTHONPATH": paths, "TMPDIR": str(folder), "OPENBLAS_NUM_THREADS": "1"}
    with (folder / "output").open("wb") as output:
        return subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=output,
            env=os.environ | settings,
            start_new_session=True,
        )


def _converse(
    child: "subprocess.Popen[bytes]", work: Work, receive: Callable[[Any], None], ends: list[_End]
) -> None:
    assert child.stdin is not None
    assert child.stdout is not None
    with suppress(OSError):
        pickle.dump(work, child.stdin, pickle.HIGHEST_PROTOCOL)
        child.stdin.flush()
    while not ends:
        try:
            message = pickle.load(child.stdout)
        except (EOFError, pickle.UnpicklingError):
            return
        (ends.append if isinstance(message, _End) else receive)(message)


def serve() -> None:
    """The child's side. Whatever a solver prints must not get among the messages."""
    channel, lock = private_output(), threading.Lock()

    def send(message: Any) -> None:
        with lock:
            pickle.dump(message, channel)
            channel.flush()

    work = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_end_with_parent, args=(sys.stdin.buffer,), daemon=True).start()
    try:
        work(send)
    except FlowshopError as error:
        send(_End(error))
    except Exception as error:
        failure = SolverError(f"The solver failed with {type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        send(_End(failure))
    else:
        send(_End(None))
    os._exit(0)


def _end_with_parent(pipe: IO[bytes]) -> None:
    os.read(pipe.fileno(), 1)
    end_own()
