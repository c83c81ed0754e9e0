import sys

import pytest

from schedgap.cli import main


@pytest.fixture
def run(monkeypatch, capsys):
    """Runs a command, and gives its exit code, its output and its messages."""

    def command(*arguments):
        monkeypatch.setattr(sys, "argv", ["schedgap", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return command
