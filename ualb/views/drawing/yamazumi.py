"""The Yamazumi chart: each station's tasks stacked against the cycle time."""

from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from ualb.checking.metrics import metrics_of
from ualb.core.balance import Balance
from ualb.core.exact import shown
from ualb.core.instance import Instance
from ualb.formats.tables.writing import with_unit
from ualb.views.balance_text import task_labels
from ualb.views.drawing.canvas import WIDTH, Panel, characters_in, shortened, station_colour, wrapped

_HEIGHT = 4.6
_PLOT = (0.85, 0.55, WIDTH - 1.15, _HEIGHT - 0.7)  # Left, bottom, width and height in inches.
_BAR = 0.86
_HEADROOM = 1.08


def yamazumi_panel(instance: Instance, balance: Balance) -> Panel:
    metrics, labels = metrics_of(instance, balance), task_labels(instance)
    time_of = dict(zip(instance.tasks, map(float, instance.times), strict=True))
    ceiling = float(metrics.cycle_time or 1) * _HEADROOM
    points = 8 if len(balance) <= 20 else 6.5 if len(balance) <= 35 else 5
    room = characters_in(_BAR * _PLOT[2] / len(balance), points)

    def label(task: str) -> str:
        """As much as fits: name and description, the name alone, or nothing."""
        fitting = int(time_of[task] / ceiling * _PLOT[3] * 72 / (1.2 * points))
        if not fitting or (room < 8 and len(task) > room):
            return ""
        lines = wrapped(labels[task] if room >= 8 else task, room)
        return "\n".join([*lines[: fitting - 1], shortened(" ".join(lines[fitting - 1 :]), room)]).strip()

    def draw(page: Axes) -> None:
        left, bottom, width, height = _PLOT
        axes = page.inset_axes((left / WIDTH, bottom / _HEIGHT, width / WIDTH, height / _HEIGHT))
        blocks = []
        for index, station in enumerate(balance):
            level = 0.0
            for task in station.tasks:
                fill = station_colour(index, 0.6 if task in station.front else 0.27)
                blocks.append(
                    Rectangle(
                        (index + 1 - _BAR / 2, level),
                        _BAR,
                        time_of[task],
                        facecolor=fill,
                        edgecolor="white",
                        linewidth=0.7 * (room > 0),
                    )
                )
                if text := label(task):
                    axes.text(
                        index + 1,
                        level + time_of[task] / 2,
                        text,
                        ha="center",
                        va="center",
                        fontsize=points,
                        linespacing=1.05,
                    )
                level += time_of[task]
        axes.add_collection(PatchCollection(blocks, match_original=True))
        axes.axhline(float(metrics.cycle_time), color="#b3261e", linestyle="--", linewidth=1.2)
        note = f"cycle time {shown(metrics.cycle_time)} {instance.unit}"
        axes.text(
            len(balance) + 0.5, float(metrics.cycle_time) + ceiling / 90, note, color="#b3261e", ha="right", va="bottom"
        )
        axes.set(
            xlim=(0.5, len(balance) + 0.5), ylim=(0, ceiling), xlabel="Station", ylabel=with_unit("Load", instance.unit)
        )
        axes.xaxis.set_major_locator(MaxNLocator(min(25, len(balance) + 1), integer=True, min_n_ticks=1))

    caption = "Tasks stack upward in working order." + " The lighter ones are done on the back." * (
        instance.line == "u"
    )
    return Panel("Yamazumi chart", caption, _HEIGHT, draw)
