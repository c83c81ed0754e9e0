"""A generated instance as a job table."""

from typing import Any

from ..errors import InputError
from ..problems.base import Instance
from ..problems.open_shop import CORNERS
from .json_instance import to_dict
from .tables import csv_text


def to_csv(instance: Instance) -> str:
    """Text that `read` takes without options. The machines must have their default names."""
    data = to_dict(instance)
    if shared := [key for key in instance.description.shared_fields if key in data]:
        raise InputError(f"a job table has no place for the {shared[0].replace('_', ' ')}: write JSON")
    levels = getattr(instance, "machine_levels", None)
    key, values = ("levels", levels) if levels else ("machines", instance.stages)
    settings = f"# problem: {instance.problem}\n# {key}: {','.join(map(str, values))}\n"
    jobs = [_cells(job) for job in data["jobs"]]
    header = list(dict.fromkeys(key for job in jobs for key in job))
    blanks = {"eligible": "all"}
    return settings + csv_text([header, *([job.get(key, blanks.get(key)) for key in header] for job in jobs)])


def _cells(job: dict[str, Any]) -> dict[str, Any]:
    cells: dict[str, Any] = {}
    for key, value in job.items():
        if key == "eligible":
            cells[key] = " ".join(value)
        elif not isinstance(value, list):
            cells["job" if key == "name" else key] = value
        else:
            for number, entry in enumerate(value, start=1):
                header = f"{'stage' if key == 'durations' else key} {number}"
                if isinstance(entry, list):
                    cells |= {f"{header} {name}": each for name, each in zip(CORNERS, entry, strict=True)}
                else:
                    cells[header] = entry
    return cells
