"""Names beside the points of a chart, where they cover neither a point nor each other."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from .chart import settle_layout
from .palette import MUTED

# In points.
_FONT_SIZE = 9
_LETTER, _LINE, _MARK, _GAP = 5.0, 10.5, 7.0, 6.0
_FURTHEST = 24  # half lines up or down


def label_points(axes: Axes, points: np.ndarray, names: Sequence[str], bold: Sequence[bool]) -> None:
    """Call it last, as it needs the final scales. A name that had to move away gets a line to its point."""
    figure = axes.figure
    assert isinstance(figure, Figure)
    settle_layout(figure)
    scale = 72 / figure.dpi
    spots = axes.transData.transform(points) * scale
    frame = Bbox(axes.bbox.get_points() * scale + [[0, -2], [4, 2]])
    taken = [Bbox.from_bounds(x - _MARK / 2, y - _MARK / 2, _MARK, _MARK) for x, y in spots]
    for place in np.argsort(spots[:, 1], kind="stable"):
        (x, y), width = spots[place], len(names[place]) * _LETTER * (1.1 if bold[place] else 1)
        boxes = {
            (right, up): Bbox.from_bounds(x + right - width * (right < 0), y + up - _LINE / 2, width, _LINE)
            for right, up in _offsets()
        }
        right, up = min(boxes, key=lambda offset: _trouble(boxes[offset], frame, taken))
        taken.append(boxes[right, up])
        line = {"arrowstyle": "-", "color": MUTED, "lw": 0.5, "shrinkA": 0, "relpos": (right < 0, 0.5)}
        axes.annotate(
            names[place],
            points[place],
            (right, up),
            textcoords="offset points",
            ha="left" if right > 0 else "right",
            va="center",
            size=_FONT_SIZE,
            weight="bold" if bold[place] else "normal",
            arrowprops=line if abs(up) > _LINE / 2 else None,
        )


def _offsets() -> Iterator[tuple[float, float]]:
    """The nearest first."""
    for steps in sorted(range(-_FURTHEST, _FURTHEST + 1), key=lambda steps: (abs(steps), -steps)):
        for side in (1, -1):
            yield side * (_GAP if abs(steps) < 2 else 2 * _GAP), steps * _LINE / 2


def _trouble(box: Bbox, frame: Bbox, taken: list[Bbox]) -> int:
    inside = frame.contains(*box.min) and frame.contains(*box.max)
    return box.count_overlaps(taken) + 2 * (not inside)
