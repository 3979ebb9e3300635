"""Batches for the planner's benchmark: solved ones from files, and seeded ones."""

import json
import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path


@dataclass(frozen=True)
class Node:
    working_watts: float
    idle_watts: float
    speed: float
    cpus: int = 1
    gpus: int = 0
    gpu_watts: float = 0

    @property
    def extra_watts(self) -> float:
        return self.working_watts - self.idle_watts


@dataclass(frozen=True)
class Case:
    nodes: list[Node]
    job_seconds: list[int]
    optimal_joules: float | None = None
    shapes: list[str] | None = None  # each job's cpus, nodes and gpus, as in JOBS.csv

    @property
    def idle_watts(self) -> float:
        return sum(node.idle_watts for node in self.nodes)

    def joules(self, busy_seconds: list[float]) -> float:
        """The modelled energy when each node is busy for so long."""
        extra = sum(node.extra_watts * busy for node, busy in zip(self.nodes, busy_seconds))
        return extra + self.idle_watts * max(busy_seconds)


LENGTHS: dict[str, Callable[[random.Random], int]] = {
    "uniform": lambda dice: dice.randint(60, 86400),
    "log-normal": lambda dice: 1 + int(dice.lognormvariate(7, 1.2)),
    "narrow": lambda dice: dice.randint(3000, 4200),
    "six limits": lambda dice: dice.choice((600, 1800, 3600, 7200, 14400, 86400)),
}


SHAPES: dict[str, Callable[[random.Random], str]] = {
    "1 to 32 CPUs of one node": lambda dice: f"{dice.randint(1, 32)},1",
    "1 to 256 CPUs anywhere": lambda dice: f"{2 ** dice.randint(0, 8)},",
    "1 to 16 whole nodes": lambda dice: f",{2 ** dice.randint(0, 4)}",
}


def makespan_case(machine_count: int, job_seconds: list[int], optimum: int) -> Case:
    """Where working and idle power are equal, the least energy is the least makespan."""
    return Case([Node(1, 1, 1)] * machine_count, job_seconds, machine_count * optimum)


def solved_sets(folder: Path) -> Iterator[tuple[str, list[Case]]]:
    for name in ("small-batches", "paper-limits"):
        rows = map(json.loads, (folder / f"{name}.jsonl").read_text().splitlines())
        yield name, [
            Case([Node(**node) for node in row["nodes"]], row["job_seconds"], row["optimal_joules"])
            for row in rows
        ]
    published = list(map(json.loads, (folder / "makespan.jsonl").read_text().splitlines()))
    for name in sorted({row["set"] for row in published}):
        yield name, [
            makespan_case(row["machines"], row["job_seconds"], row["optimal_makespan"])
            for row in published
            if row["set"] == name
        ]


def cut(dice: random.Random, seconds: int, count: int, alike: bool) -> list[int]:
    """Cut a machine's time into jobs: anywhere, or into about equal parts."""
    while True:
        marks = [0, *sorted(dice.sample(range(1, seconds), count - 1)), seconds]
        parts = [end - start for start, end in zip(marks, marks[1:])]
        if not alike or all(0.75 <= part * count / seconds <= 1.5 for part in parts):
            return parts


def planted_sets(dice: random.Random) -> Iterator[tuple[str, list[Case]]]:
    """Jobs that fill every machine exactly, so that the optimum is known and has no slack."""
    for label, counts in (("3", (3,)), ("2 or 3", (2, 3))):
        for alike in (True, False):
            cases = []
            for machine_count in (10, 20, 50, 100):
                for optimum in (150, 1000, 10000) * 3:
                    jobs = [
                        part
                        for _ in range(machine_count)
                        for part in cut(dice, optimum, dice.choice(counts), alike)
                    ]
                    dice.shuffle(jobs)
                    cases.append(makespan_case(machine_count, jobs, optimum))
            yield f"{label} a machine, {'alike' if alike else 'any length'}", cases


def mixed_case(
    dice: random.Random, job_count: int, node_count: int, class_count: int, lengths: str
) -> Case:
    nodes: list[Node] = []
    for _ in range(class_count):
        idle_watts = dice.randint(20, 150)
        node = Node(idle_watts + dice.randint(80, 350), idle_watts, dice.randint(80, 450) / 100)
        nodes += [node] * (node_count // class_count)
    return Case(nodes, [LENGTHS[lengths](dice) for _ in range(job_count)])


def shaped_case(dice: random.Random, job_count: int, node_count: int, shapes: list[str]) -> Case:
    """Four classes of 16 to 128 CPUs, and jobs of each of the named shapes."""
    case = mixed_case(dice, job_count, node_count, 4, "uniform")
    return Case(
        [replace(node, cpus=16 << (4 * i // node_count)) for i, node in enumerate(case.nodes)],
        case.job_seconds,
        shapes=[SHAPES[dice.choice(shapes)](dice) for _ in range(job_count)],
    )


def gpu_case(
    dice: random.Random, job_count: int, node_count: int, gpu_job_share: float, gpu_watts: bool
) -> Case:
    """Three classes of eight GPUs and one of none. A job has 1 to 16 GPUs, or 1 to 32 CPUs."""

    def with_gpus(node: Node) -> Node:
        each = node.extra_watts if gpu_watts else 0
        working_watts = node.working_watts + 8 * node.extra_watts
        return replace(node, working_watts=working_watts, gpus=8, gpu_watts=each)

    def shape() -> str:
        if dice.random() >= gpu_job_share:
            return f"{dice.randint(1, 32)},,"
        gpus = dice.choice((1, 1, 1, 2, 4, 8, 16))
        return f"{gpus * dice.randint(1, 4)},,{gpus}"

    case = mixed_case(dice, job_count, node_count, 4, "uniform")
    nodes = [replace(node, cpus=64) for node in case.nodes]
    return Case(
        nodes[: node_count // 4] + [with_gpus(node) for node in nodes[node_count // 4 :]],
        case.job_seconds,
        shapes=[shape() for _ in range(job_count)],
    )
