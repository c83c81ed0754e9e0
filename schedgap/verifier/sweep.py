"""Closes a subproblem by building all its schedules below the claim, a move at a time, and finding none."""

import numpy as np

from .graphs import NO_JOB, Graph
from .plant import Plant
from .untrusted import require, within

MAX_NUMBERS = 80_000_000
FINISHED = 2**50  # a machine's last position. The others are its time, its pool and, with setups, its job


def sweep(plant: Plant, graphs: list[Graph], lengths: list, onward: list, room: int) -> None:
    """Nodes have `lengths`, arcs the shortest walk `onward`, and all machines' walks must fit in `room`.

    A state is a row: its length so far, its machines' positions in order, and the bits of its jobs.
    """
    machines, kinds, columns = sum(plant.counts), plant.size + 1, []
    for pool, (jobs, ends, _, tails, heads) in enumerate(graphs):
        codes = (ends * len(graphs) + pool) * kinds + (jobs + 1) * plant.has_setups
        codes[-1], is_move = FINISHED, (jobs[heads] != NO_JOB) | (heads == len(jobs) - 1)
        table = codes[tails], codes[heads], jobs[heads], lengths[pool][heads], onward[pool]
        columns.append(np.array(table)[:, is_move])
    moves = np.hstack(columns)
    moves = moves[:, np.lexsort(moves[[4, 0]])]
    moves = moves[:, np.sort(np.unique(moves[0] * kinds + moves[2], return_index=True)[1])]  # each once
    largest = int(np.abs(moves[3:]).max(initial=0))
    within(abs(room) + (kinds + 2 * machines) * largest, 2**62, "in a sum of lengths")
    starts = np.repeat(np.arange(len(graphs)) * kinds, plant.counts)
    codes = np.unique(np.concatenate([starts, moves[0], moves[1], [FINISHED]]))
    (origins, targets), (jobs, steps, walks) = np.searchsorted(codes, moves[:2]), moves[2:]
    first = np.searchsorted(origins, np.arange(len(codes) + 1))
    rest = np.where(np.diff(first) > 0, np.append(walks, 0)[first[:-1]], 0)  # the shortest walk from there
    bits = np.packbits(np.eye(kinds, 64 * (kinds // 64 + 1), dtype=bool), axis=1).view(np.int64)
    bits[NO_JOB], ahead = 0, np.zeros((len(codes), bits.shape[1]), np.int64)
    np.bitwise_or.at(ahead, origins, bits[jobs])
    passed = (
        bits.sum(axis=0) & ~np.bitwise_or.accumulate(ahead[::-1])[::-1]
    )  # jobs with no move from there on
    places, done = slice(1, 1 + machines), slice(1 + machines, None)
    states = np.array([[0, *np.searchsorted(codes, starts), *bits[NO_JOB]]])
    for _ in range(plant.size + machines):
        left, found = room - states[:, 0] - rest[states[:, 2 : 1 + machines]].sum(axis=1), [states[:0]]
        rows, move, end = np.arange(len(states)), first[states[:, 1]], first[states[:, 1] + 1]
        while len(rows := rows[move[rows] < end[rows]]):  # the machine that is furthest behind moves
            rows = rows[walks[move[rows]] <= left[rows]]
            free = rows[~(states[rows, done] & bits[jobs[move[rows]]]).any(axis=1)]
            new, taken = states[free], move[free]
            new[:, 0], new[:, 1] = new[:, 0] + steps[taken], targets[taken]
            new[:, places], new[:, done] = np.sort(new[:, places]), new[:, done] | bits[jobs[taken]]
            found.append(new[~(passed[new[:, 1]] & ~new[:, done]).any(axis=1)])
            within(sum(each.size for each in found), MAX_NUMBERS, "numbers in partial schedules")
            move[rows] += 1
        states = _merged(np.vstack(found))
    require(len(states) == 0, "there is a schedule below the claimed bound")


def _merged(states: np.ndarray) -> np.ndarray:
    """Of states that differ only in length, the shortest. Sorting by a hash brings them together."""
    hashes = (states[:, 1:] ^ states[:, 1:] >> 32) @ np.cumprod(
        np.full(states.shape[1] - 1, 0x5851F42D4C957F2D)
    )
    states = states[np.argsort(hashes)]
    heads = np.flatnonzero(np.diff(states[:, 1:], axis=0, prepend=-1).any(axis=1))
    return np.column_stack([np.minimum.reduceat(states[:, 0], heads), states[heads, 1:]])
