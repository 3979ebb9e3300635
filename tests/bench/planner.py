"""Measure the planner's quality and speed, and print the tables of docs/planner-benchmarks.md.

Exits with 1 if a target is missed. Solved cases are looked for in $SHARED_DIR, or else in
../shared beside the source tree.
"""

import argparse
import os
import random
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable
from pathlib import Path
from statistics import mean, median

from planner_cases import (
    LENGTHS,
    SHAPES,
    Case,
    gpu_case,
    mixed_case,
    planted_sets,
    shaped_case,
    solved_sets,
)
from planner_runs import Bench, plain_lpt_joules

CBC_LIMIT_SECONDS = 10
TIMED_RUNS = 7
SHARED_DIR = Path(os.environ.get("SHARED_DIR", Path(__file__).resolve().parents[3] / "shared"))

# Whether each target, by its description, was met.
Targets = dict[str, bool]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    print_row(*columns)
    print_row("---", *["---:"] * (len(columns) - 1))


def have(program: str, package: str) -> bool:
    found = shutil.which(program) is not None
    if not found:
        print(f"\nSkipped: there is no {program}; Debian's package is {package}.")
    return found


def compare_with_optima(
    bench: Bench, title: str, sets: Iterable[tuple[str, list[Case]]]
) -> dict[str, tuple[float, float]]:
    """For each set, the refined plans' mean excess and the share of them that is optimal."""
    print_heading(title, "set", "cases", "plain LPT", "paper", "refined", "worst", "optimal")
    outcomes = {}
    for name, cases in sets:
        lpt, paper, refined = [], [], []
        for case in cases:
            assert case.optimal_joules is not None
            bench.load(case)
            lpt.append(plain_lpt_joules(case) / case.optimal_joules - 1)
            paper.append(bench.plan("paper").joules / case.optimal_joules - 1)
            refined.append(max(bench.plan().joules / case.optimal_joules - 1, 0))
        optimal = mean(excess < 1e-8 for excess in refined)
        excesses = (mean(lpt), mean(paper), mean(refined), max(refined))
        print_row(name, len(cases), *(f"{excess:.3%}" for excess in excesses), f"{optimal:.1%}")
        outcomes[name] = mean(refined), optimal
    return outcomes


def solved(bench: Bench) -> Targets:
    folder = SHARED_DIR / "data" / "cases"
    if not folder.is_dir():
        print(f"\nSkipped: there are no solved cases in {folder}.")
        return {}
    outcomes = compare_with_optima(bench, "Solved cases, above the optimum", solved_sets(folder))
    return {
        "small-batches: 99% optimal": outcomes.pop("small-batches")[1] >= 0.99,
        "paper-limits: all optimal": outcomes.pop("paper-limits")[1] == 1,
        **{f"{name}: within 0.3%": excess <= 0.003 for name, (excess, _) in outcomes.items()},
    }


def planted(bench: Bench) -> Targets:
    sets = planted_sets(random.Random(1))
    outcomes = compare_with_optima(bench, "Tight packings, above the optimum", sets)
    return {f"{name}: within 0.5%": excess <= 0.005 for name, (excess, _) in outcomes.items()}


def solver(bench: Bench) -> Targets:
    if not have("cbc", "coinor-cbc"):
        return {}
    title = "200 jobs on 20 nodes of mixed speeds, above the bound"
    print_heading(title, "job lengths", "plain LPT", "paper", "CBC", "refined", "CBC's time / ours")
    dice = random.Random(2)
    ratios, cbc_seconds, own_seconds = [], 0.0, 0.0
    for lengths in LENGTHS:
        case = mixed_case(dice, 200, 20, 5, lengths)
        bench.load(case)
        refined = bench.plan()
        cbc_joules, seconds = bench.cbc(case, CBC_LIMIT_SECONDS)
        energies = (plain_lpt_joules(case), bench.plan("paper").joules, cbc_joules, refined.joules)
        excesses = (f"{max(joules / refined.bound_joules - 1, 0):.4%}" for joules in energies)
        print_row(lengths, *excesses, f"{seconds / refined.cpu_seconds:.0f}")
        ratios.append(refined.joules / cbc_joules)
        cbc_seconds += seconds
        own_seconds += refined.cpu_seconds
    return {
        "no more energy than CBC": mean(ratios) <= 1,
        "a hundredth of CBC's time": own_seconds < cbc_seconds / 100,
    }


def measure_scale(bench: Bench, lengths: str, factor: int) -> tuple[float, float, int, float]:
    """The median CPU seconds of senergy and of sort, the peak memory, and the gap to the bound."""
    bench.load(mixed_case(random.Random(3), 100_000 * factor, 10_000 * factor, 8, lengths))
    pairs = [(bench.plan(), bench.sort_cpu_seconds()) for _ in range(TIMED_RUNS)]
    plan_seconds = median(plan.cpu_seconds for plan, _ in pairs)
    sort_seconds = median(seconds for _, seconds in pairs)
    plan = pairs[0][0]
    return plan_seconds, sort_seconds, bench.peak_kibibytes(), plan.joules / plan.bound_joules - 1


def scale(bench: Bench) -> Targets:
    if not have("time", "time"):
        return {}
    title = "100,000 jobs on 10,000 nodes in 8 classes, and ten times both"
    columns = ("time", "memory", "time / sort's", "above bound", "time grows", "memory grows")
    print_heading(title, "job lengths", *columns)
    targets = {}
    for lengths in LENGTHS:
        seconds, sort_seconds, kibibytes, gap = measure_scale(bench, lengths, 1)
        large_seconds, _, large_kibibytes, _ = measure_scale(bench, lengths, 10)
        print_row(
            lengths,
            f"{seconds * 1000:.0f} ms",
            f"{kibibytes / 1024:.0f} MiB",
            f"{seconds / sort_seconds:.1f}",
            f"{gap:.4%}",
            f"{large_seconds / seconds:.1f}",
            f"{large_kibibytes / kibibytes:.1f}",
        )
        targets[f"{lengths}: 3 times sort's time"] = seconds <= 3 * sort_seconds
        targets[f"{lengths}: within 0.2% of the bound"] = gap <= 0.002
        targets[f"{lengths}: time grows 15-fold at most"] = large_seconds <= 15 * seconds
        targets[f"{lengths}: memory grows 11-fold at most"] = large_kibibytes <= 11 * kibibytes
    return targets


def compare_sizes(bench: Bench, name: str, small: Case, large: Case) -> Targets:
    """Print one row: the small case above its bound, and how time grows to the large one."""
    bench.load(small)
    paper, refined = bench.plan("paper"), bench.plan()
    bench.load(large)
    growth = bench.plan().cpu_seconds / refined.cpu_seconds
    excesses = (f"{plan.joules / refined.bound_joules - 1:.2%}" for plan in (paper, refined))
    print_row(name, *excesses, f"{refined.cpu_seconds * 1000:.0f} ms", f"{growth:.1f}")
    return {f"{name}: time grows 30-fold at most": growth <= 30}


def shapes(bench: Bench) -> Targets:
    title = "10,000 jobs of real shapes on 2,000 nodes, above the bound, and ten times both"
    print_heading(title, "jobs", "paper", "refined", "time", "time grows")
    targets: Targets = {}
    for name, mix in [*((shape, [shape]) for shape in SHAPES), ("all three", list(SHAPES))]:
        cases = (shaped_case(random.Random(4), 5 * size, size, mix) for size in (2_000, 20_000))
        targets |= compare_sizes(bench, name, *cases)
    return targets


def gpus(bench: Bench) -> Targets:
    title = "10,000 jobs on 1,000 nodes with GPUs, above the bound, and ten times both"
    print_heading(title, "jobs", "paper", "refined", "time", "time grows")
    targets: Targets = {}
    for label, share in (("all with GPUs", 1.0), ("half with GPUs", 0.5)):
        for gpu_watts in (True, False):
            name = f"{label}, {'with' if gpu_watts else 'no'} gpu_watts"
            cases = (
                gpu_case(random.Random(5), 10 * size, size, share, gpu_watts)
                for size in (1_000, 10_000)
            )
            targets |= compare_sizes(bench, name, *cases)
    return targets


def main() -> int:
    parts: dict[str, Callable[[Bench], Targets]] = {
        part.__name__: part for part in (solved, planted, solver, scale, shapes, gpus)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--senergy", type=Path, required=True, help="the program to measure")
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; by default all")
    arguments = parser.parse_args()
    for unknown in set(arguments.parts) - set(parts):
        parser.error(f"there is no part called {unknown}")

    targets: Targets = {}
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or parts:
            targets |= parts[name](Bench(arguments.senergy, Path(scratch)))
    missed = [description for description, met in targets.items() if not met]
    print(f"\n{len(targets) - len(missed)} of {len(targets)} targets met.")
    for description in missed:
        print(f"MISSED: {description}")
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
