"""The contenders of the planner's benchmark, each run on one case in a scratch folder."""

import itertools
import json
import os
import resource
import subprocess
from dataclasses import dataclass
from pathlib import Path

from planner_cases import Case


@dataclass(frozen=True)
class Run:
    output: str
    cpu_seconds: float


@dataclass(frozen=True)
class Result:
    joules: float
    bound_joules: float
    cpu_seconds: float


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str], keep_output: bool = True) -> Run:
    """Time a whole process in CPU seconds, which other load on the machine disturbs least."""
    before = children_cpu_seconds()
    done = subprocess.run(
        command,
        stdout=subprocess.PIPE if keep_output else subprocess.DEVNULL,
        env={**os.environ, "LC_ALL": "C"},
        check=True,
        text=True,
    )
    return Run(done.stdout, children_cpu_seconds() - before)


def plain_lpt_joules(case: Case) -> float:
    """Longest job first, each to the node where it ends soonest, on all nodes."""
    busy = [0.0] * len(case.nodes)
    for seconds in sorted(case.job_seconds, reverse=True):
        ends = [start + seconds / node.speed for start, node in zip(busy, case.nodes)]
        soonest = ends.index(min(ends))
        busy[soonest] = ends[soonest]
    return case.joules(busy)


def milp(case: Case) -> str:
    """The case in LP format: x<job>_<node> is 1 where a job runs, and T is the makespan."""
    jobs, nodes = list(enumerate(case.job_seconds)), list(enumerate(case.nodes))
    lines = ["Minimize", f"energy: {case.idle_watts} T"]
    lines += [f"+ {n.extra_watts * s / n.speed} x{j}_{i}" for j, s in jobs for i, n in nodes]
    lines.append("Subject To")
    for j, _ in jobs:
        lines += [f"job{j}:", *(f"+ x{j}_{i}" for i, _ in nodes), "= 1"]
    for i, node in nodes:
        lines += [f"node{i}:", *(f"+ {s / node.speed} x{j}_{i}" for j, s in jobs), "- T <= 0"]
    lines += ["Binary", *(f"x{j}_{i}" for j, _ in jobs for i, _ in nodes), "End", ""]
    return "\n".join(lines)


class Bench:
    """Holds one case at a time, as the files that a user would give senergy."""

    def __init__(self, senergy: Path, scratch: Path) -> None:
        self.senergy = senergy.resolve()
        self.scratch = scratch
        self.conf = scratch / "energy.conf"
        self.jobs = scratch / "jobs.csv"

    def load(self, case: Case) -> None:
        entries = [
            f'{{ names = "c{i}n[1-{len(list(alike))}]"; working_watts = {node.working_watts}; '
            f"idle_watts = {node.idle_watts}; speed = {node.speed}; cpus = {node.cpus}; "
            + (f"gpus = {node.gpus}; " if node.gpus else "")
            + (f"gpu_watts = {node.gpu_watts}; }}" if node.gpu_watts else "}")
            for i, (node, alike) in enumerate(itertools.groupby(case.nodes))
        ]
        self.conf.write_text(
            f'nodes = ( {", ".join(entries)} );\npolicy = {{ max_delay = "unlimited"; }};\n'
        )
        rows = ["id,seconds", *(f"{i},{seconds}" for i, seconds in enumerate(case.job_seconds, 1))]
        if case.shapes:
            rows = [f"{row},{shape}" for row, shape in zip(rows, ["cpus,nodes,gpus", *case.shapes])]
        self.jobs.write_text("\n".join(rows) + "\n")

    def plan_command(self, algorithm: str = "refined") -> list[str]:
        options = ["-f", str(self.conf), "--algorithm", algorithm, "--summary", "--json"]
        return [str(self.senergy), "plan", *options, str(self.jobs)]

    def plan(self, algorithm: str = "refined") -> Result:
        done = run(self.plan_command(algorithm))
        plan = json.loads(done.output)
        return Result(plan["energy_joules"], plan["lower_bound_joules"], done.cpu_seconds)

    def peak_kibibytes(self) -> int:
        """By GNU time: a child of this process would start out with this process's peak."""
        report = self.scratch / "peak"
        run(["time", "--format=%M", f"--output={report}", *self.plan_command()])
        return int(report.read_text())

    def sort_cpu_seconds(self) -> float:
        return run(["sort", "-n", "--parallel=1", str(self.jobs)], keep_output=False).cpu_seconds

    def cbc(self, case: Case, limit_seconds: int) -> tuple[float, float]:
        """The energy of CBC's best assignment, recounted, and the CPU seconds that it took."""
        model, solution = self.scratch / "model.lp", self.scratch / "solution"
        model.write_text(milp(case))
        done = run(["cbc", str(model), "sec", str(limit_seconds), "solve", "solu", str(solution)])
        busy = [0.0] * len(case.nodes)
        placed_count = 0
        for line in solution.read_text().splitlines()[1:]:
            name, value = line.split()[-3:-1]
            if name.startswith("x") and float(value) > 0.999:
                job, node = map(int, name[1:].split("_"))
                busy[node] += case.job_seconds[job] / case.nodes[node].speed
                placed_count += 1
        if placed_count != len(case.job_seconds):
            raise RuntimeError(f"CBC found no assignment in {limit_seconds} s")
        return case.joules(busy), done.cpu_seconds
