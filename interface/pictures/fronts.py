"""Pareto fronts, and how often the runs of a method attain each goal."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike

from flowshop.hybrid.fronts.attainment import Attainment
from flowshop.hybrid.fronts.indicators import Fronts, Points, point_sets
from flowshop.instances.errors import counted
from flowshop.instances.schedules.front import Front
from flowshop.pictures import canvas
from flowshop.pictures.canvas import BLUE, INK, LIGHT

_ORANGE = "#c9701c"
_COLOURS = (BLUE, _ORANGE, "#2e8b57", "#8250df", INK, "#bf3989")
_MOST_NUMBERS = 25
_SHADES = LinearSegmentedColormap.from_list("attained", ["white", BLUE])
_SIDES = LinearSegmentedColormap.from_list("ahead", [_ORANGE, "white", BLUE])


def plot_fronts(fronts: Front | Fronts | Mapping[str, Front | ArrayLike]) -> Figure:
    """Fronts of one instance as staircases. Proven points are filled.

    Parameters
    ----------
    fronts
        A front, a list of them, or a dictionary by label. Lists of pairs of values will do too.

    Returns
    -------
    An ordinary matplotlib figure.
    """
    given = [fronts] if isinstance(fronts, Front) else fronts
    listed = _listed(given.values() if isinstance(given, Mapping) else given)
    labels = list(map(str, given)) if isinstance(given, Mapping) else _labels(listed)
    sets = point_sets(listed)
    figure, axes = _frame(listed, sets, _account(listed))
    legend: dict[str, Artist] = {}
    for front, points, label, colour, marker in zip(
        listed, sets, labels, cycle(_COLOURS), cycle("osD^v")
    ):
        proven = [p.proven for p in front.points] if isinstance(front, Front) else [False]
        faces = [colour if own else "white" for own in proven]
        axes.plot(*_staircase(axes, points), color=colour, linewidth=1)
        size = 30 if len(points) < 60 else 12
        firsts, seconds = points.T
        axes.scatter(firsts, seconds, size, faces, marker=marker, edgecolors=colour, zorder=3)
        if len(listed) > 1:
            handle = Line2D([], [], color=colour, marker=marker, mfc="white", ms=5)
            legend[canvas.legible(label)] = handle
    if any(isinstance(f, Front) and any(point.proven for point in f.points) for f in listed):
        legend["proven"] = Line2D([], [], color=INK if legend else BLUE, marker="o", ms=5, ls="")
    if len(sets) == 1:
        numbered = list(enumerate(sets[0].tolist(), start=1))
        for number, at in numbered[:: -(-len(numbered) // _MOST_NUMBERS)]:
            axes.annotate(
                str(number), at, (-3, -3), textcoords="offset points", ha="right", va="top", size=8
            )
    canvas.add_legend(figure, legend)
    return figure


def plot_attainment(fronts: Fronts, *, versus: Fronts | None = None) -> Figure:
    """The share of a method's runs that attain each goal, or its lead over another method.

    Parameters
    ----------
    fronts
        One for each run on an instance: a `Front`, or a list of pairs of values.
    versus
        The runs of the other method.

    Returns
    -------
    An ordinary matplotlib figure.
    """
    ours = _listed(fronts)
    if versus is None:
        return _attainment(ours, _method(ours, "a method"))
    theirs = _listed(versus)
    names = [_method(ours, "the first"), _method(theirs, "the second")]
    return _difference(ours, theirs, names if len(set(names)) > 1 else ["the first", "the second"])


def attainment_of(runs: Mapping[str, Sequence[ArrayLike]], objectives: Sequence[str]) -> Figure:
    """`plot_attainment` for the bare values of one method's runs, or of two methods', by name."""
    (ours, *theirs), names = runs.values(), [canvas.legible(name) for name in runs]
    figure = _difference(ours, theirs[0], names) if theirs else _attainment(ours, names[0])
    figure.axes[0].xaxis.label.set_text(objectives[0])
    figure.axes[0].yaxis.label.set_text(objectives[1])
    return figure


def _attainment(runs: Sequence[Front | ArrayLike], name: str) -> Figure:
    title = f"goals attained in {counted(len(runs), 'run')} of {name}"
    figure, axes = _frame(runs, point_sets(runs), title)
    attainment, top = Attainment(runs), axes.get_ylim()[1]
    for share in np.linspace(0, 1, min(len(runs), 20) + 1)[1:].tolist():
        outline = _staircase(axes, np.array(attainment.surface(share)))
        axes.fill_between(outline[0], outline[1], top, color=_SHADES(share), linewidth=0)
    lines = {"best": (1 / len(runs), ":"), "median": (0.5, "-"), "worst": (1, "--")}
    legend = {label: _surface(axes, attainment, *line, INK) for label, line in lines.items()}
    _add_scale(figure, axes, ScalarMappable(Normalize(0, 1), _SHADES), "share of the runs")
    canvas.add_legend(figure, legend)
    return figure


def _difference(
    ours: Sequence[Front | ArrayLike], theirs: Sequence[Front | ArrayLike], names: Sequence[str]
) -> Figure:
    runs = [*ours, *theirs]
    figure, axes = _frame(runs, point_sets(runs), f"where {names[0]} and {names[1]} differ")
    sides, scale = (Attainment(ours), Attainment(theirs)), ScalarMappable(Normalize(-1, 1), _SIDES)
    rectangles = np.array(sides[0].difference(sides[1])).reshape(-1, 5)
    edges = np.minimum(rectangles[:, :4], [axes.get_xlim()[1], axes.get_ylim()[1]] * 2)
    corners = edges[:, [[0, 1], [2, 1], [2, 3], [0, 3]]]
    colours = scale.to_rgba(rectangles[:, 4])
    axes.add_collection(PolyCollection(list(corners), color=colours, linewidth=0.3), autolim=False)
    legend = {
        f"median of {name}": _surface(axes, side, 0.5, style, INK)
        for name, side, style in zip(names, sides, ("-", "--"), strict=True)
    }
    _add_scale(figure, axes, scale, f"share of the runs: {names[0]} less {names[1]}")
    canvas.add_legend(figure, legend)
    return figure


def _frame(fronts: Sequence[object], sets: Sequence[Points], title: str) -> tuple[Figure, Axes]:
    """Axes with room around all points, named after the first `Front` if there is one."""
    known = next((front for front in fronts if isinstance(front, Front)), None)
    name = "" if known is None else f"{canvas.legible(known.instance.name, 40)}: "
    figure, axes = canvas.new_axes(8, 5, name + title)
    objectives = ("first objective", "second objective") if known is None else known.objectives
    union = np.vstack(sets)
    least, most = union.min(axis=0), union.max(axis=0)
    margin = 0.08 * np.where(most > least, most - least, np.maximum(most, 20))
    axes.set_xlim(least[0] - margin[0], most[0] + margin[0])
    axes.set_ylim(least[1] - margin[1], most[1] + margin[1])
    for axis, label, values in zip((axes.xaxis, axes.yaxis), objectives, union.T, strict=True):
        axis.set_label_text(canvas.legible(label, 50), fontsize=9)
        whole = bool((values % 1 == 0).all())
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole))
    axes.grid(color=LIGHT)
    return figure, axes


def _staircase(axes: Axes, points: Points) -> tuple[Points, Points]:
    """The edge of what the points dominate, from the top of the axes to their right."""
    firsts, seconds = points[np.lexsort(points.T[::-1])].T
    across = np.append(np.repeat(firsts, 2), axes.get_xlim()[1])
    return across, np.append(axes.get_ylim()[1], np.repeat(np.minimum.accumulate(seconds), 2))


def _surface(axes: Axes, attainment: Attainment, share: float, style: str, colour: str) -> Artist:
    outline = _staircase(axes, np.array(attainment.surface(share)))
    return axes.plot(*outline, style, color=colour, linewidth=1)[0]


def _add_scale(figure: Figure, axes: Axes, scale: ScalarMappable, label: str) -> None:
    bar = figure.colorbar(scale, ax=axes, format=PercentFormatter(1), aspect=30)
    bar.set_label(label, fontsize=9, **canvas.plain_text())
    bar.ax.tick_params(labelsize=9)


def _listed(fronts: Fronts) -> list[Front | ArrayLike]:
    listed = list(fronts) if isinstance(fronts, Iterable) else fronts
    point_sets(listed)
    return listed


def _labels(fronts: Sequence[object]) -> list[str]:
    names = [front.method if isinstance(front, Front) else "front" for front in fronts]
    return [name if names.count(name) == 1 else f"{name} {k}" for k, name in enumerate(names, 1)]


def _method(runs: Sequence[object], otherwise: str) -> str:
    names = {run.method if isinstance(run, Front) else otherwise for run in runs}
    return canvas.legible(names.pop()) if len(names) == 1 else otherwise


def _account(fronts: Sequence[object]) -> str:
    if len(fronts) > 1 or not isinstance(front := fronts[0], Front):
        return counted(len(fronts), "front")
    proof = "the whole front, proven" if front.status == "optimal" else f"by {front.method}"
    return f"{counted(len(front.points), 'point')} ({proof})"
