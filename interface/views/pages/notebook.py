"""What a notebook shows."""

from flowshop.instances.problem.instance import Instance
from flowshop.instances.schedules.front import Front
from flowshop.instances.schedules.result import Result
from flowshop.instances.schedules.schedule import Schedule
from flowshop.views.details import first_jobs
from flowshop.views.pages import markup
from flowshop.views.summary import front_status


def notebook_html(subject: Instance | Schedule | Result | Front) -> str:
    """An instance as its table of times; a schedule or a result as its figures and a chart."""
    if isinstance(subject, Instance):
        header, *rows = first_jobs(subject)
        return f"<p>{markup.text(subject)}</p>{markup.table(header, rows)}"
    if isinstance(subject, Front):
        from flowshop.pictures.fronts import plot_fronts

        picture = markup.image(plot_fronts(subject), "Pareto front")
        return f"<p>{markup.text(front_status(subject))}</p>{picture}"
    from flowshop.pictures.gantt import plot_gantt

    return markup.facts(subject) + markup.image(plot_gantt(subject), "Gantt chart")
