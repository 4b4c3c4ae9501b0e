"""Counts a catalogue problem's solutions with one CP-SAT worker, and prints the count and time as JSON.

Usage: cpsat.py PROBLEM SOLUTION_LIMIT SECONDS (a solution limit of 0 is none)

CP-SAT branches as it likes, on Boolean models where the problem has a natural one.
"""

import json
import sys
from collections.abc import Callable
from itertools import combinations, pairwise, product

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import CpModel, IntVar


def permutation(model: CpModel, count: int, first: int) -> list[IntVar]:
    variables = [model.new_int_var(first, first + count - 1, "") for _ in range(count)]
    model.add_all_different(variables)
    return variables


def langford(model: CpModel, copies: int, digits: int) -> None:
    covers: list[list[IntVar]] = [[] for _ in range(copies * digits)]
    for gap in range(2, digits + 2):
        starts = [model.new_bool_var("") for _ in range(len(covers) - (copies - 1) * gap)]
        model.add_exactly_one(starts)
        for (place, start), copy in product(enumerate(starts), range(copies)):
            covers[place + copy * gap].append(start)
    for cover in covers:
        model.add_exactly_one(cover)


def sport(model: CpModel, teams: int) -> None:
    weeks, periods, games = range(teams - 1), range(teams // 2), list(combinations(range(teams), 2))
    plays = {key: model.new_bool_var("") for key in product(weeks, periods, games)}
    for week, period in product(weeks, periods):
        model.add_exactly_one(plays[week, period, game] for game in games)
    for game in games:
        model.add_exactly_one(plays[week, period, game] for week, period in product(weeks, periods))
    for team in range(teams):
        own = [game for game in games if team in game]
        for week in weeks:
            model.add_exactly_one(plays[week, period, game] for period, game in product(periods, own))
        for period in periods:
            model.add_linear_constraint(
                sum(plays[week, period, game] for week, game in product(weeks, own)), 1, 2
            )


def quasigroup(model: CpModel, order: int, swapped: bool) -> None:
    elements = range(order)
    holds = {key: model.new_bool_var("") for key in product(elements, elements, elements)}
    for a, b in product(elements, elements):
        model.add_exactly_one(holds[a, b, c] for c in elements)
        model.add_exactly_one(holds[a, c, b] for c in elements)
        model.add_exactly_one(holds[c, a, b] for c in elements)
        if a == b:
            model.add(holds[a, a, a] == 1)
        if b < a - 1:
            model.add(holds[a, order - 1, b] == 0)
        for u, w in product(elements, elements):
            model.add_bool_or(~holds[a, b, u], ~holds[b, a, w], holds[(w, u, a) if swapped else (u, w, a)])


def golomb(model: CpModel, count: int, length: int) -> None:
    marks = [model.new_int_var(0, length, "") for _ in range(count)]
    model.add(marks[0] == 0)
    model.add(marks[-1] == length)
    distances = {pair: model.new_int_var(1, length, "") for pair in combinations(range(count), 2)}
    for (i, j), distance in distances.items():
        model.add(distance == marks[j] - marks[i])
    model.add_all_different(distances.values())


def magic(model: CpModel, n: int) -> None:
    cells = permutation(model, n * n, 1)
    diagonals = [cells[:: n + 1], cells[n - 1 : -1 : n - 1]]
    for line in [cells[i * n : i * n + n] for i in range(n)] + [cells[i::n] for i in range(n)] + diagonals:
        model.add(sum(line) == n * (n * n + 1) // 2)
    for low, high in ((0, n - 1), (0, -1), (n - 1, -n)):
        model.add(cells[low] < cells[high])


def queens(model: CpModel, n: int) -> None:
    board = {square: model.new_bool_var("") for square in product(range(n), range(n))}
    for line in range(n):
        model.add_exactly_one(board[line, other] for other in range(n))
        model.add_exactly_one(board[other, line] for other in range(n))
    for slope, line in product((1, -1), range(-n, 2 * n)):
        model.add_at_most_one(queen for (row, column), queen in board.items() if row + slope * column == line)


def all_interval(model: CpModel, n: int) -> None:
    for (left, right), interval in zip(
        pairwise(permutation(model, n, 0)), permutation(model, n - 1, 1), strict=True
    ):
        model.add_abs_equality(interval, right - left)


def costas(model: CpModel, n: int) -> None:
    dots = permutation(model, n, 0)
    for gap in range(1, n - 1):
        vectors = [model.new_int_var(1 - n, n - 1, "") for _ in range(n - gap)]
        for row, vector in enumerate(vectors):
            model.add(vector == dots[row + gap] - dots[row])
        model.add_all_different(vectors)


PROBLEMS: dict[str, Callable[..., None]] = {
    "langford": langford,
    "sport": sport,
    "qg3": lambda model, order: quasigroup(model, order, swapped=False),
    "qg4": lambda model, order: quasigroup(model, order, swapped=True),
    "golomb": golomb,
    "magic": magic,
    "queens": queens,
    "all-interval": all_interval,
    "costas": costas,
}


class Counter(cp_model.CpSolverSolutionCallback):
    def __init__(self, limit: int) -> None:
        super().__init__()
        self.limit = limit
        self.solutions = 0

    def on_solution_callback(self) -> None:
        self.solutions += 1
        if self.solutions == self.limit:
            self.stop_search()


def main(problem: str, limit: int, seconds: float) -> None:
    name, sizes = problem.split(":")
    model = CpModel()
    PROBLEMS[name](model, *map(int, sizes.split(",")))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.linearization_level = 0  # The linear relaxation only slows these searches down.
    solver.parameters.max_time_in_seconds = seconds
    counter = Counter(limit)
    exhausted = solver.solve(model, counter) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    complete = exhausted or 0 < limit == counter.solutions
    print(json.dumps({"solutions": counter.solutions, "seconds": solver.wall_time, "complete": complete}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]), float(sys.argv[3]))
