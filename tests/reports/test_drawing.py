import os

import pytest

from schedgap.reports.parts import drawing


class Sketch:
    """Stands for a chart: its picture is the id of the process that drew it."""

    def __init__(self, dies_away_from=None):
        self.home = dies_away_from

    def inline_svg(self):
        if self.home not in (None, os.getpid()):
            os._exit(1)
        return os.getpid()


@pytest.mark.parametrize(("home", "processes"), [(None, 2), (os.getpid(), 1)], ids=["shared", "helper dies"])
def test_every_chart_is_drawn(monkeypatch, home, processes):
    monkeypatch.setattr(drawing, "usable_cores", lambda: 2)
    monkeypatch.setattr(drawing, "_can_fork", lambda: True)
    charts = [Sketch(home) for _ in range(17)]
    drawn = drawing.inline_svgs(charts)
    assert len({drawn[id(chart)] for chart in charts}) == processes
