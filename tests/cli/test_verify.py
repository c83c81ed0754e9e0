import json

import pytest

from support import EXAMPLES

NUTS = EXAMPLES / "metal-nuts.csv"


def test_solve_and_verify_agree_on_a_proof_from_a_worker(run, tmp_path):
    proof = tmp_path / "new" / "proof.gz"
    code, output, _ = run("solve", NUTS, "--certificate", proof, "--json")
    assert (code, json.loads(output)["evidence"]) == (0, "certificate")
    code, output, _ = run("verify", NUTS, proof, "--json")
    verdict = json.loads(output)
    assert (code, verdict["status"], verdict["objective"], verdict["lower_bound"]) == (0, "optimal", 92, 92)
    proof.write_bytes(proof.read_bytes()[:-9])
    code, output, errors = run("verify", NUTS, proof)
    assert (code, output) == (2, "")
    assert "proof.gz is refused: the file is damaged" in errors


def test_a_heuristic_has_the_instant_bound_and_its_options_are_only_suggested(run, tmp_path):
    jobs, proof = tmp_path / "jobs.csv", tmp_path / "proof.gz"
    jobs.write_text("job,duration,due,weight\na,4,2.5,2\nb,4,4,1\nc,4,4,1\n")
    output = run("solve", jobs, "--machines", 2, "--method", "plant-rule", "--certificate", proof, "--json")[
        1
    ]
    result = json.loads(output)
    assert (result["status"], result["lower_bound"], result["evidence"]) == ("feasible", 3, "certificate")
    code, output, _ = run("verify", jobs, proof, "--machines", 2)
    assert code == 0
    assert {("status", "feasible"), ("lower", "bound", "3")} <= {
        tuple(line.split()) for line in output.split("\n")
    }
    for options in ([], ["--machines", 3]):
        code, _, errors = run("verify", jobs, proof, *options)
        assert code == 2
        assert "made with --machines 2" in errors


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (["solve", NUTS, "--certificate", NUTS], "would replace the instance"),
        (["verify", NUTS], "give its certificate too"),
        (["verify", NUTS, "missing.gz"], "missing.gz: the file cannot be read"),
        (["verify", EXAMPLES], "holds no study"),
        (["verify", EXAMPLES, NUTS], "either an instance"),
    ],
)
def test_misuse_is_explained(run, arguments, reason):
    code, _, errors = run(*arguments)
    assert code == 2
    assert reason in errors
