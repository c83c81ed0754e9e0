"""The instances against which a study's schedules are checked. Only the caller's own code is ever run."""

import os
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..bench.experiments.instance_sets import read_patterns
from ..instances import InputError, Instance
from ..instances.problems import catalogue
from ..instances.reading.json_instance import from_dict
from ..verifier.untrusted import Refused
from .runs import at


def checkable_instances(
    stored: Mapping[str, Instance], given: list[Any], options: dict[str, Any]
) -> tuple[dict[str, Instance], list[str]]:
    """By name, the instances that can check a schedule, and what is unchecked about the others."""
    copies = _copies(given, options)
    problem = catalogue.find(options["problem"], Path()) if options.get("problem") else None
    by_content, by_name = {each.fingerprint: each for each in copies}, {each.name: each for each in copies}
    instances: dict[str, Instance] = {}
    without_code, other_code = Counter[str](), Counter[str]()
    for name, instance in stored.items():
        copy = by_content.get(instance.fingerprint) or by_name.get(name)
        if instance.description.built_in:
            if copy is not None and copy.fingerprint != instance.fingerprint:
                raise Refused(f"the study's instance {name} differs from the one that is given")
            instances[name] = instance
            continue
        data = vars(instance).get("data")
        if copy is None and data and problem and problem.name == instance.problem:
            with at(f"the stored instance {name}"):
                copy = from_dict(data)
        if copy is None:
            without_code[instance.problem] += 1
        else:
            instances[name] = copy
            other_code[instance.problem] += copy.fingerprint != instance.fingerprint
    known = {*stored, *(each.fingerprint for each in stored.values())}
    unchecked = [
        f"{each.name}: it is given, but not in the study"
        for each in copies
        if not {each.name, each.fingerprint} & known
    ]
    unchecked += [
        f"{name}: all on its instances ({count:,}), since a store holds no code. If you trust the problem's "
        "file, give it as --problem; where it has no `fields`, add the --instances"
        for name, count in without_code.items()
    ]
    unchecked += [
        f"{name}: whether the study had the same instances ({count:,}): the data, the code or Python differs"
        for name, count in other_code.items()
        if count
    ]
    return instances, unchecked


def _copies(given: list[Any], options: dict[str, Any]) -> list[Instance]:
    if wrong := [each for each in given if not isinstance(each, Instance | str | os.PathLike)]:
        raise InputError(f"verify needs instances or file names, not {wrong[0]!r:.60}")
    files = [os.fspath(each) for each in given if not isinstance(each, Instance)]
    if not files and (unused := sorted(options.keys() - {"problem"})):
        raise InputError(f"a study holds its instances, so without files to read, {unused[0]} does not apply")
    return [each for each in given if isinstance(each, Instance)] + read_patterns(files, Path(), options)
