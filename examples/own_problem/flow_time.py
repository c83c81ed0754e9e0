"""The hybrid flow shop with another objective. Its files, generator, rules and decoder carry over."""

import schedgap


def total_flow_time(shop, operations):
    last_end = {each.job: each.end for each in operations}  # operations come in the order of their starts
    return sum(end - shop.release(job) for job, end in last_end.items())


FLOW_TIME = schedgap.Problem.named("hybrid-flow-shop").variant(
    "flow-time", total_flow_time, lowest=0, step=1, scale=lambda shop: shop.time_scale
)
