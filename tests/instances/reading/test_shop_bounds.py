"""The figures that decide between an open shop and a job shop never pass the true optimum."""

from hypothesis import given, settings
from hypothesis import strategies as st

import schedgap
from schedgap.instances.reading.layouts.shop_bounds import job_shop_bound, open_shop_bound, open_shop_makespan
from support.enumeration import optimum

TIMES = st.sampled_from([0, 1, 1, 2, 7, 10**9])


@settings(max_examples=15)
@given(
    st.lists(st.lists(TIMES, min_size=2, max_size=2), min_size=1, max_size=3).filter(
        lambda rows: any(map(any, rows))
    )
)
def test_against_enumeration(rows):
    assert open_shop_bound(rows) <= optimum(schedgap.OpenShop(rows)) <= open_shop_makespan(rows)
    assert job_shop_bound(rows, [[0, 1]] * len(rows)) <= optimum(schedgap.HybridFlowShop(rows, [1, 1]))
