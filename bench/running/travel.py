"""An instance of a user's problem on its way to a worker: the problem's code goes with it."""

from typing import Any

from ...instances import Instance
from ...loading.value_digest import Description
from ..methods.own import first_that_loads
from ..methods.packing import pickled_forms


def for_travel(instance: Instance) -> Any:
    """What to pickle in place of `instance`. It unpickles as the instance."""
    return instance if instance.description.built_in else _Packed(instance)


class _Packed:
    def __init__(self, instance: Instance) -> None:
        problem = instance.description
        self.folder = problem.folder
        modules = Description((instance, problem)).modules
        self.forms = pickled_forms(instance, f"the problem {problem.name}", modules)

    def __reduce__(self) -> Any:
        return first_that_loads, (self.forms, self.folder)
