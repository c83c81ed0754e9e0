import pytest

import schedgap
from support import tiny

INSTANCE = schedgap.WeightedTardiness([2, 1], [0, 0], machines=1)  # costs 5 in this order, 4 in the other
BETTER = schedgap.Schedule.from_sequence(INSTANCE, [1, 0])


def test_a_bound_above_a_checked_schedule_is_an_error_whichever_comes_first():
    search = tiny.started(INSTANCE)
    with pytest.raises(schedgap.WrongClaimError, match="bound 6"):
        search.prove(6, "a model")
    search.prove(5, "a model")
    with pytest.raises(schedgap.WrongClaimError, match="bound 5"):
        search.offer(BETTER, "a search")


def test_a_kernels_own_figure_must_equal_the_checkers():
    with pytest.raises(schedgap.WrongClaimError, match="checker finds 4"):
        tiny.started(INSTANCE).offer(BETTER, "a search", claimed=3)
