"""What `gap` and `bench` return."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flowshop.experiments.studies.rows import Row, summarise
from flowshop.experiments.trials.trial import SOUND

if TYPE_CHECKING:
    from flowshop.experiments.studies.anova import Anova


@dataclass(frozen=True, repr=False)
class Study:
    """Runs beside their references. Each table is a list of dictionaries, as pandas takes them.

    Attributes
    ----------
    rows
        A `Row` for each run, instance by instance.
    objective
        What was minimised.
    interrupted
        Whether Ctrl-C cut the study short.
    notes
        What a person should know about it.
    """

    rows: list[Row]
    objective: str
    interrupted: bool = False
    notes: tuple[str, ...] = ()

    @cached_property
    def summary(self) -> list[dict[str, Any]]:
        """Deviations by "method", "reference_kind" and "size", where the size "all" is the total.

        Each entry counts its "runs", "faults", "unchecked" values and "undefined" deviations, and
        has "mean_deviation", "worst_deviation", "mean_seconds" and the share "optima_hit". For
        Pareto fronts it also has "mean_hypervolume" and "mean_epsilon".
        """
        return summarise(self.rows)

    def failures(self, above: float = math.inf) -> list[Row]:
        """The rows with a fault, or with a deviation of more than `above` per cent.

        Any value above a reference of 0 deviates by more than every finite limit.
        """
        return [
            row
            for row in self.rows
            if row.status not in SOUND
            or (math.inf if row.deviation is None else row.deviation) > above
        ]

    def intervals(self, *, confidence: float = 0.95) -> list[dict[str, Any]]:
        """Student's interval for each method's mean deviation, for each kind of reference.

        The seeds of an instance are averaged first, so that an instance counts once.
        """
        from flowshop.experiments.studies.comparisons import intervals

        return intervals(self.rows, confidence)

    def paired(self, *, confidence: float = 0.95) -> list[dict[str, Any]]:
        """Student's and Wilcoxon's tests of each two methods, paired by instance.

        "difference" is the first's mean deviation less the second's, from "low" to "high".
        "t_p" and "wilcoxon_p" are two-sided; "t_holm" and "wilcoxon_holm" allow for the number of
        pairs. A test that the data cannot support is None.
        """
        from flowshop.experiments.studies.comparisons import paired

        return paired(self.rows, confidence)

    def anova(
        self,
        factors: Sequence[str] | None = None,
        *,
        method: str | None = None,
        confidence: float = 0.95,
    ) -> "Anova":
        """An analysis of variance of the deviations, with Tukey's intervals.

        Parameters
        ----------
        factors
            From "method", "budget", "size", "jobs", "stages", "machines", "instance" and, if
            `method` is given, its parameters. By default: the method or its parameters, the
            budget and the size, as far as they vary.
        method
            Look at this method alone, to calibrate its parameters.
        confidence
            Of the intervals.
        """
        from flowshop.experiments.studies.anova import anova

        return anova(self.rows, factors, method, confidence)

    def __repr__(self) -> str:
        return f"<Study of {self.objective}: {len(self.rows)} runs, {len(self.failures())} faults>"
