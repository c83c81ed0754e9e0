"""The planted faults run outside this suite. Here they are only kept in step with the source."""

import ast

from planted import ROOT, faults


def test_each_fault_still_matches_the_source_and_names_tests_that_exist():
    for fault in faults():
        ast.parse(fault.planted_in((ROOT / fault.file).read_text(encoding="utf-8")))
        assert fault.tests, fault.name
        for test in fault.tests:
            file, _, function = test.partition("[")[0].partition("::")
            assert f"def {function}" in (ROOT / file).read_text(encoding="utf-8"), f"{fault.name}: {test}"
