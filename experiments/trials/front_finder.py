"""One of our own Pareto methods, as an algorithm."""

from dataclasses import dataclass

from flowshop.experiments.trials.builtin import Builtin
from flowshop.experiments.trials.trial import Fault, Trial, TrialAnswer
from flowshop.hybrid.fronts.pareto import pareto
from flowshop.hybrid.methods.method import Method
from flowshop.hybrid.methods.table import PARETO_METHODS, versions
from flowshop.instances.errors import InputError
from flowshop.instances.problem.instance import Instance


@dataclass(frozen=True)
class FrontFinder(Builtin):
    def takes(self, parameter: str) -> bool:
        (row,) = versions(self.method, PARETO_METHODS)
        return any(known.name == parameter for known in row.parameters)

    def answer(self, trial: Trial) -> TrialAnswer:
        options = {**trial.limits, **trial.parameters}
        options["objectives"] = options.pop("objective")
        try:
            front = pareto(trial.instance, self.method, **options)
        except InputError as error:
            raise Fault("refused", str(error)) from None
        schedules = (point.schedule for point in front.points)
        return TrialAnswer(
            points=[TrialAnswer(operations=list(map(tuple, s.operations))) for s in schedules],
            whole=front.status == "optimal",
            seconds=front.seconds,
        )

    def _row(self, instance: Instance, objective: str) -> Method:
        return versions(self.method, PARETO_METHODS)[0]
