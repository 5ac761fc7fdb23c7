"""A campaign's SQLite file. Each run is committed as it ends, so a kill loses no finished run."""

import json
import sqlite3
from collections.abc import Collection, Iterator
from contextlib import closing, contextmanager
from dataclasses import astuple, replace
from pathlib import Path
from typing import Any

from flowshop.experiments.studies.conduct import RunLog
from flowshop.experiments.studies.plan import StudyPlan
from flowshop.experiments.studies.records import Case, Label
from flowshop.experiments.studies.rows import rows_of
from flowshop.experiments.studies.study import Study
from flowshop.experiments.trials.trial import SOUND, Outcome, Trial
from flowshop.instances.errors import InputError, unknown

APPLICATION, VERSION = int.from_bytes(b"flsh"), 1
FAULTS = "faults"
"""In `redo`, stands for every run that ended in a fault."""

# Values have no declared type, so that whole numbers stay whole. Lists and objects are JSON.
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value);
CREATE TABLE IF NOT EXISTS methods (name TEXT PRIMARY KEY, identity TEXT);
CREATE TABLE IF NOT EXISTS instances (
    name TEXT PRIMARY KEY, fingerprint TEXT, flow TEXT,
    jobs INTEGER, stages INTEGER, machines INTEGER, lower, upper, front TEXT
);
CREATE TABLE IF NOT EXISTS runs (
    instance TEXT, method TEXT, parameters TEXT, budget TEXT, seed INTEGER,
    status TEXT, value, bound, seconds REAL, message TEXT, history TEXT, solution TEXT, front TEXT,
    time_limit REAL, iterations INTEGER, position INTEGER, finished TEXT DEFAULT CURRENT_TIMESTAMP,
    PRIMARY KEY (instance, method, parameters, budget, seed)
);
PRAGMA application_id = {APPLICATION};
PRAGMA user_version = {VERSION};
COMMIT;
"""
_RUN = (
    "instance, method, parameters, budget, seed, "
    "status, value, bound, seconds, message, history, solution, front"
)


class Store(RunLog):
    """A log that begins with what the file holds, and refuses to mix unlike runs."""

    def __init__(
        self, plan: StudyPlan, database: sqlite3.Connection, redo: Collection[str]
    ) -> None:
        super().__init__(plan)
        self._database = database
        self._positions = {Label.of(trial): at for at, trial in enumerate(plan.trials)}
        with database:
            self._forget(plan, redo)
            self._enrol_settings(plan)
            self._enrol_methods(plan)
            self._enrol_cases()
        self.outcomes = _outcomes(database)

    def add_run(self, trial: Trial, outcome: Outcome) -> None:
        label = Label.of(trial)
        *plain, history, solution, front = vars(outcome).values()
        nested = (None if part is None else json.dumps(part) for part in (history, solution, front))
        row = (*label, *plain, *nested, trial.time_limit, trial.iterations, self._positions[label])
        with self._database:
            self._database.execute(
                f"INSERT OR IGNORE INTO runs ({_RUN}, time_limit, iterations, position) "
                f"VALUES ({', '.join('?' * len(row))})",
                row,
            )
        super().add_run(trial, outcome)

    def update_case(self, case: Case) -> None:
        with self._database:
            self._database.execute(
                "UPDATE instances SET lower = ?, upper = ?, front = ? WHERE name = ?",
                (case.lower, case.upper, case.front, case.name),
            )
        super().update_case(case)

    def _forget(self, plan: StudyPlan, redo: Collection[str]) -> None:
        names = [algorithm.name for algorithm in plan.algorithms]
        for name in redo:
            if name in names:
                self._database.execute("DELETE FROM runs WHERE method = ?", (name,))
            elif name == FAULTS:
                self._database.executemany(
                    "DELETE FROM runs WHERE (instance, method, parameters, budget, seed) = "
                    "(?, ?, ?, ?, ?) AND status NOT IN (?, ?)",
                    ((*label, *SOUND) for label in self._positions),
                )
            else:
                raise unknown("method", name, [*names, FAULTS], "redo")
        tables = ("methods", "method", names), ("instances", "instance", self.cases)
        for table, column, own in tables:
            used = {name for (name,) in self._database.execute(f"SELECT {column} FROM runs")}
            unused = [(name,) for name in own if name not in used]
            self._database.executemany(f"DELETE FROM {table} WHERE name = ?", unused)
        self._database.execute("DELETE FROM settings WHERE NOT EXISTS (SELECT 1 FROM runs)")

    def _enrol_settings(self, plan: StudyPlan) -> None:
        for name, value in (("objective", plan.objective), ("threads", plan.threads)):
            (stored,) = self._enrol("settings", name, value)
            if stored != value:
                raise InputError(f"its runs have {name} {stored}, not {value}. Use another store.")

    def _enrol_methods(self, plan: StudyPlan) -> None:
        for algorithm in plan.algorithms:
            if self._enrol("methods", algorithm.name, algorithm.identity) != (algorithm.identity,):
                raise InputError(
                    f"method {algorithm.name} has changed since its runs were stored. Discard "
                    f'them with --redo "{algorithm.name}", or give it a new name, as NAME=METHOD.'
                )

    def _enrol_cases(self) -> None:
        for name, case in self.cases.items():
            stored = Case(name, *self._enrol("instances", *astuple(case)))
            if (stored.fingerprint, stored.flow) != (case.fingerprint, case.flow):
                raise InputError(
                    f"its runs on {name} are for other numbers or another flow. Use another store."
                )
            self.cases[name] = stored

    def _enrol(self, table: str, name: str, *values: object) -> tuple[Any, ...]:
        """Add a row unless its name is taken, and return the values that stand under the name."""
        marks = ", ?" * len(values)
        self._database.execute(f"INSERT OR IGNORE INTO {table} VALUES (?{marks})", (name, *values))
        row = self._database.execute(f"SELECT * FROM {table} WHERE name = ?", (name,)).fetchone()
        return tuple(row[1:])


@contextmanager
def stored(path: Path, plan: StudyPlan, redo: Collection[str]) -> Iterator[Store]:
    with _opened(path, create=True) as database:
        try:
            store = Store(plan, database, redo)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        yield store


def load(path: Path) -> Study:
    """Every run in a store, also while its campaign goes on."""
    with _opened(path, create=False) as database:
        settings = dict(database.execute("SELECT name, value FROM settings"))
        cases = [Case(*row) for row in database.execute("SELECT * FROM instances ORDER BY rowid")]
        outcomes = _outcomes(database)
    objective = settings.get("objective", "makespan")
    return Study(rows_of(cases, outcomes, objective, best_found=True), objective)


def is_store(path: Path) -> bool:
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except (OSError, ValueError):
        return False


@contextmanager
def _opened(path: Path, create: bool) -> Iterator[sqlite3.Connection]:
    address = f"{path.absolute().as_uri()}?mode={'rwc' if create else 'rw'}"
    try:
        with closing(sqlite3.connect(address, uri=True, timeout=60)) as database:
            if create and not database.execute("SELECT 1 FROM sqlite_master").fetchall():
                database.executescript(_SCHEMA)
            if database.execute("PRAGMA application_id").fetchone() != (APPLICATION,):
                raise InputError(f"{path}: this database is not a campaign's. Name another file.")
            (version,) = database.execute("PRAGMA user_version").fetchone()
            if version > VERSION:
                raise InputError(
                    f"{path}: version {version} is newer than this flowshop, which reads up to "
                    f"{VERSION}. Upgrade flowshop."
                )
            yield database
    except sqlite3.Error as error:
        raise InputError(f"{path}: cannot be used as a campaign's store: {error}.") from None


def _outcomes(database: sqlite3.Connection) -> dict[Label, Outcome]:
    outcomes = {}
    for row in database.execute(f"SELECT {_RUN} FROM runs ORDER BY position, rowid"):
        history, solution, front = (text and json.loads(text) for text in row[10:])
        steps = tuple((seconds, value) for seconds, value in history)
        outcomes[Label(*row[:5])] = replace(
            Outcome(*row[5:10]), history=steps, solution=solution, front=front
        )
    return outcomes
