from support.studies import best_order, cost_of, tiny, unreferenced, write

METHOD = """
    import itertools, multiprocessing
    from typing import NamedTuple
    import schedgap

    class Scored(NamedTuple):
        objective: int
        order: tuple

    shared = None

    def set_up(instance):
        global shared
        shared = instance

    def score(order):
        return Scored(schedgap.check(shared, schedgap.Schedule.from_sequence(shared, order)).objective, order)

    def pooled(instance, budget, rng, start):
        with multiprocessing.get_context(start).Pool(1, set_up, [instance]) as pool:
            best = min(pool.map(score, itertools.permutations(range(5))))
        assert isinstance(best, Scored)
        return schedgap.Schedule.from_sequence(instance, best.order)
"""


def test_a_pool_takes_the_functions_classes_and_globals_of_a_method(tmp_path):
    method = f"{write(tmp_path / 'mine.py', METHOD)}:pooled"
    methods = [{"method": method, "parameters": {"start": start}} for start in ("fork", "spawn")]
    runs = unreferenced(tiny(), methods, time_limit=60, workers=1).runs
    assert runs.objective.tolist() == [cost_of(tiny(), best_order(tiny()))] * 2, runs.error.tolist()
