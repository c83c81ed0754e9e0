"""The two shops. Times are in steps that divide all durations and releases."""

from collections import Counter
from itertools import accumulate, chain, product, repeat
from math import gcd, prod
from operator import mul
from typing import Any

from ..instances import HybridFlowShop, OpenShop
from .untrusted import integer, integers, listed, require, within

MAX_CELLS, MAX_WORK = 4_000_000, 200_000_000
Line = dict[int, tuple[list[int], list[int]]]  # per visitor of a stage: its heads and durations up to there


def loads(shop: OpenShop, proof: dict[str, Any], claim: int) -> None:
    weights, cost = [1, 2, 1] if shop.fuzzy else [1], 0
    for corner, prices in enumerate(listed(proof.get("prices"), "the sets of prices", len(weights))):
        rows = shop.triangles[corner].tolist()  # in a crisp shop, the three are the same
        step = gcd(*chain(*rows)) or 1
        jobs = [tuple(duration // step for duration in row) for row in rows]
        spans = map(_least_span, shop.stages, repeat([0]), zip(*jobs, strict=True), repeat([0]))
        priced = 0 if prices == [] else _priced(jobs, shop.stages, prices)
        cost += weights[corner] * step * max(*map(sum, jobs), *spans, priced)
    require(cost >= claim, f"the loads and prices show only {cost}, not {claim}")


def stage_load(shop: HybridFlowShop, proof: dict[str, Any], claim: int) -> None:
    step, stage, forward, backward = _around_stage(shop, proof)
    jobs = set(integers(proof.get("jobs"), "the jobs"))
    require(jobs and jobs <= forward.keys(), "the jobs must be some that visit the stage")
    heads, tails = (sorted(line[job][0][-1] for job in jobs) for line in (forward, backward))
    bound = step * _least_span(shop.stages[stage], heads, [forward[job][1][-1] for job in jobs], tails)
    require(bound >= claim, f"the stage's load shows only {bound}, not {claim}")


def idle_ends(shop: HybridFlowShop, proof: dict[str, Any], claim: int) -> None:
    step, stage, forward, backward = _around_stage(shop, proof)
    windows, idle = (integers(proof.get(key), f"the {key}", 2, low=0) for key in ("windows", "idle"))
    trees = listed(proof.get("trees"), "the trees", 2)
    bound = -(-(sum(durations[-1] for _, durations in forward.values()) + sum(idle)) // shop.stages[stage])
    require(step * bound >= claim, f"the load and the idle time show only {step * bound}, not {claim}")
    require(sum(windows) < bound, "the two windows overlap")
    _stands_idle(forward, shop.stages[: stage + 1], windows[0], idle[0], trees[0])
    _stands_idle(backward, shop.stages[stage:][::-1], windows[1], idle[1], trees[1])


def _least_span(machines: int, heads: list[int], durations: Any, tails: list[int]) -> int:
    used, work = min(machines, len(durations)), [0, *accumulate(sorted(durations, reverse=True))]
    rounds = max(work[k * used + 1] - work[k * used - k] for k in range((len(durations) - 1) // used + 1))
    return max(-(-(sum(heads[:used]) + work[-1] + sum(tails[:used])) // used), heads[0] + rounds + tails[0])


def _priced(jobs: list[tuple[int, ...]], stages: tuple[int, ...], prices: Any) -> int:
    horizon = len(listed(listed(prices, "the prices", len(stages))[0], "a stage's prices"))
    require(horizon >= max(map(sum, jobs)), "the prices end before a job can")
    sums = [(0, *accumulate(integers(row, "a stage's prices", horizon, low=0))) for row in prices]
    paid, cells, alike = 0, 0, [sums.index(row) for row in sums]
    for job, count in Counter(jobs).items():
        kinds, slack = Counter(kind for kind in zip(job, alike, strict=True) if kind[0]), horizon - sum(job)
        cells += prod(number + 1 for number in kinds.values()) * (slack + len(kinds) + 1)
        within(cells, MAX_CELLS, "cells for routes")
        least: dict[Any, list[int]] = {}  # by the operations done of each kind, and the most time waited
        for done in product(*(range(number + 1) for number in kinds.values())):
            work, options = sum(map(mul, done, (length for length, _ in kinds))), []
            for k, (length, stage) in enumerate(kinds):
                if done[k]:
                    before, row = least[*done[:k], done[k] - 1, *done[k + 1 :]], sums[stage]
                    options.append([cost + row[t] - row[t - length] for t, cost in enumerate(before, work)])
            least[done] = [*accumulate(map(min, zip(*options, strict=True)), min)] or [0] * (slack + 1)
        paid += count * least[done][-1]
    require(paid > sum(map(mul, stages, (row[-1] for row in sums))), "the machines are worth all the routes")
    return horizon + 1


def _around_stage(shop: HybridFlowShop, proof: dict[str, Any]) -> tuple[int, int, Line, Line]:
    stage = integer(proof.get("stage"), "the stage", 0, len(shop.stages) - 1)
    rows, releases, forward, backward = shop.durations.tolist(), shop.releases.tolist(), {}, {}
    step = gcd(*releases, *chain(*rows))
    for job, row in enumerate([duration // step for duration in row] for row in rows):
        if row[stage]:
            forward[job] = [*accumulate(row[:stage], initial=releases[job] // step)], row[: stage + 1]
            backward[job] = [*accumulate(row[:stage:-1], initial=0)], row[stage:][::-1]
    return step, stage, forward, backward


def _stands_idle(line: Line, machines: tuple[int, ...], window: int, target: int, tree: Any) -> None:
    by_head, work = sorted((min(heads[-1], window), job) for job, (heads, _) in line.items()), 0
    todo: list[Any] = [({}, tree)]  # the first jobs at the stage, in order, with their earliest starts
    while todo:
        (first, node), idle, free = todo.pop(), 0, [0] * machines[-1]
        within(work := work + (len(first) + 1) * (len(free) + len(machines)), MAX_WORK, "steps in a tree")
        within(len(todo) * len(first), MAX_CELLS, "jobs in open branches")
        for job, starts in first.items():
            start = max(free[0], min(starts[-1], window))
            idle += sum([start - time for time in free if time < start])
            free = sorted([start + line[job][1][-1]] + [max(start, time) for time in free[1:]])
        heads = chain((head for head, job in by_head if job not in first), repeat(window))
        if idle + sum([max(0, next(heads) - time) for time in free]) >= target:
            continue
        require(type(node) is dict and ("queue" in node or len(first) < len(line)), "a branch is missing")
        if "queue" in node:
            stage = integer(node.get("stage"), "a queue's stage", 0, len(machines) - 2)
            queue = first.keys() & integers(node["queue"], "a queue")
            ends = {job: first[job][stage] + line[job][1][stage] for job in queue if line[job][1][stage]}
            require(len(ends) > machines[stage], "a queue must overfill its stage with first jobs")
            for job in ends:
                wait = min(end for other, end in ends.items() if other != job) - line[job][0][stage]
                later = map(max, first[job][stage:], (head + wait for head in line[job][0][stage:]))
                todo.append((first | {job: [*first[job][:stage], *later]}, node.get(str(job))))
            continue
        for head, job in (each for each in by_head if each[1] not in first):
            if idle + sum([head - time for time in free if time < head]) >= target:
                break
            todo.append((first | {job: line[job][0]}, node.get(str(job))))
