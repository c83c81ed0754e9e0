"""The classical job shop, as a problem of your own. docs/own-problem.md explains each piece."""

from itertools import pairwise

import numpy as np

import schedgap


class JobShop(schedgap.Instance):
    """Each machine is a stage of its own. A job visits the machines of its route, for the given times."""

    stages_in_order = False

    def __init__(self, routes, times):
        super().__init__(len(routes))
        self.routes, self.times = [list(route) for route in routes], [list(row) for row in times]
        self.stages = (1,) * (1 + max(map(max, self.routes)))
        self.durations = np.zeros((self.num_jobs, self.num_stages), dtype=int)
        for job, (route, row) in enumerate(zip(self.routes, self.times, strict=True)):
            if len(set(route)) != len(row) or min(route) < 0 or any(time < 1 or time % 1 for time in row):
                raise schedgap.InputError(f"job {job + 1} needs distinct machines, and a whole time on each")
            self.durations[job, route] = row


def routes_are_followed(shop, operations):
    """The checker itself sees to it that each operation runs once, for its time, and that none overlap."""
    start = {(each.job, each.stage): each.start for each in operations}
    for job, route in enumerate(shop.routes):
        for first, second in pairwise(route):
            if start[job, second] < start[job, first]:
                yield f"job {shop.job_names[job]} visits machine {second + 1} before machine {first + 1}"


def makespan(shop, operations):
    return max(each.end for each in operations)


# All that follows is optional.


def read(path):
    """OR-Library's layout: `jobs machines`, and then for each job its pairs of machine and time."""
    lines = [line.split("#")[0].split() for line in path.read_text().splitlines()]
    (jobs, machines), *rows = [[int(word) for word in line] for line in lines if line]
    if len(rows) != jobs or any(len(row) != 2 * machines for row in rows):
        raise schedgap.InputError(f"expected {jobs} rows of {machines} pairs")
    return JobShop([row[0::2] for row in rows], [row[1::2] for row in rows])


def generate(draws, *, jobs: int = 6, machines: int = 6):
    """Random routes, and times from 1 to 99."""
    routes = np.argsort(draws.between(0, 10**9, jobs, machines), kind="stable")
    return JobShop(routes.tolist(), draws.between(1, 99, jobs, machines).tolist())


def decode(shop, keys):
    """A job has a key for each of its operations. In the order of the keys, each job takes its next step."""
    owners = [job for job, route in enumerate(shop.routes) for _ in route]
    remaining = [iter(route) for route in shop.routes]
    steps = [(owners[place], next(remaining[owners[place]]), 0) for place in np.argsort(keys, kind="stable")]
    return schedgap.Schedule.from_assignments(shop, steps)


def cpsat(shop):
    from ortools.sat.python import cp_model

    model, horizon = cp_model.CpModel(), int(shop.durations.sum())
    latest, start = model.new_int_var(0, horizon, "makespan"), {}
    on_machine = [[] for _ in shop.stages]
    for job, route in enumerate(shop.routes):
        end = 0
        for machine in route:
            begin = start[job, machine] = model.new_int_var(0, horizon, f"start[{job},{machine}]")
            model.add(begin >= end)
            end = begin + shop.duration(job, machine)
            on_machine[machine].append(
                model.new_fixed_size_interval_var(begin, shop.duration(job, machine), "")
            )
        model.add(latest >= end)
    for intervals in on_machine:
        model.add_no_overlap(intervals)
    model.minimize(latest)

    def schedule(value):
        return schedgap.Schedule.from_starts(shop, [(*place, value(each)) for place, each in start.items()])

    return model, schedule


JOB_SHOP = schedgap.Problem(
    "job-shop",
    JobShop,
    makespan,
    rules=[routes_are_followed],
    lowest=0,
    step=1,
    fields={"route": "routes", "times": "times"},
    reader=read,
    generator=generate,
    decoder=decode,
    keys=lambda shop: sum(map(len, shop.routes)),
    cpsat=cpsat,
)
