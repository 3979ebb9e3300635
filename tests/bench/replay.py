#!/usr/bin/env python3
"""Measure `senergy replay` on the public traces, and print the tables of docs/savings.md."""

import argparse
import csv
import gzip
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROCESSORS = {"KTH-SP2": 100, "CTC-SP2": 338, "HPC2N": 240, "LPC-EGEE": 140, "CEA-Curie": 93312}
SMALL_TRACES = list(PROCESSORS)[:4]
SUSPEND = "--suspend-after=600"
NODE_CPUS = 4
MIX_COUNT = 12


@dataclass(frozen=True)
class Outcome:
    """One replay's `energy`, set against its baselines."""

    jobs: int
    saving: float
    stock_saving: float
    weights_wait_minutes: float
    added_wait_minutes: float
    weights_cpu_seconds: float
    energy_cpu_seconds: float
    total_cpu_seconds: float
    peak_mib: float


@dataclass(frozen=True)
class Bench:
    senergy: Path
    data: Path
    scratch: Path

    def trace(self, name: str) -> Path:
        return next(self.data.glob(f"traces/{name}-*.swf.gz"))

    def conf(self, name: str) -> Path:
        return self.data / "clusters" / f"{name}.conf"

    def replay(self, conf: Path, trace: Path, *options: str) -> Outcome:
        command = [self.senergy, "replay", "--json", "--timing", "-f", conf, trace, *options]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"the replay of {trace.name} failed")
        result = json.loads(output)
        stock, weights, energy = (result["policies"][p] for p in ("stock", "weights", "energy"))
        return Outcome(
            jobs=result["jobs"],
            saving=energy["saving_fraction"],
            stock_saving=1 - energy["energy_joules"] / stock["energy_joules"],
            weights_wait_minutes=weights["mean_wait_seconds"] / 60,
            added_wait_minutes=(energy["mean_wait_seconds"] - weights["mean_wait_seconds"]) / 60,
            weights_cpu_seconds=weights["replay_cpu_seconds"],
            energy_cpu_seconds=energy["replay_cpu_seconds"],
            total_cpu_seconds=usage.ru_utime + usage.ru_stime,
            peak_mib=usage.ru_maxrss / 1024,
        )


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))


def saving_and_wait(outcome: Outcome) -> tuple[str, str]:
    return f"{outcome.saving:.1%}", f"{outcome.added_wait_minutes:+.1f} min"


def mean_saving(outcomes: list[Outcome]) -> str:
    return f"{1 - statistics.geometric_mean(1 - outcome.saving for outcome in outcomes):.2%}"


def draw(always_on: list[Outcome], suspended: list[Outcome]) -> str:
    """Two bars for each trace, on white so that it reads on a dark page too."""
    series = (
        ("nodes always on", "#5b7ba6", always_on),
        ("with power saving", "#16855a", suspended),
    )
    scale = 400 / max(outcome.saving for outcome in always_on + suspended)
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 350" width="720" role="img"'
        ' font-family="sans-serif" font-size="14" fill="#1c2430">',
        '<rect width="720" height="350" fill="#fff"/>',
        '<text x="16" y="28" font-size="16" font-weight="bold">Modelled energy saved against node'
        " Weights, and mean wait added</text>",
    ]
    for row, name in enumerate(PROCESSORS):
        parts.append(f'<text x="100" y="{102 + 54 * row}" text-anchor="end">{name}</text>')
    for index, (label, colour, outcomes) in enumerate(series):
        left = 110 + 170 * index
        parts.append(f'<rect x="{left}" y="44" width="14" height="14" fill="{colour}"/>')
        parts.append(f'<text x="{left + 20}" y="56">{label}</text>')
        for row, outcome in enumerate(outcomes):
            top, width = 76 + 54 * row + 22 * index, max(outcome.saving * scale, 1)
            parts.append(
                f'<rect x="110" y="{top}" width="{width:.0f}" height="20" fill="{colour}"/>'
            )
            parts.append(
                f'<text x="{118 + width:.0f}" y="{top + 15}">{outcome.saving:.1%} <tspan'
                f' fill="#566070">{outcome.added_wait_minutes:+.0f} min</tspan></text>'
            )
    return "\n".join([*parts, "</svg>\n"])


def measure_savings(bench: Bench, picture: Path | None) -> None:
    always_on: list[Outcome] = []
    suspended: list[Outcome] = []
    print_head("trace", "jobs", "mean wait, `weights`", "saved", "added wait",
               "saved, power saving", "added wait", "saved against `stock`")
    for name in PROCESSORS:
        plain = bench.replay(bench.conf(name), bench.trace(name))
        always_on.append(plain)
        suspended.append(bench.replay(bench.conf(name), bench.trace(name), SUSPEND))
        print_row(name, f"{plain.jobs:,}", f"{plain.weights_wait_minutes:.1f} min",
                  *saving_and_wait(plain), *saving_and_wait(suspended[-1]),
                  f"{plain.stock_saving:.1%}")
    print(f"\nFirst three, geometric mean: {mean_saving(always_on[:3])}, "
          f"and {mean_saving(suspended[:3])} with power saving.")
    curie = always_on[-1]
    print(f"CEA-Curie: {curie.peak_mib:.0f} MiB; energy takes {curie.energy_cpu_seconds:.1f} s, "
          f"{curie.energy_cpu_seconds / curie.weights_cpu_seconds:.1f} times as long as weights.")
    if picture:
        picture.write_text(draw(always_on, suspended))


def measure_learning(bench: Bench) -> None:
    print_head("trace", "saved, limits alone", "added wait")
    for name in SMALL_TRACES:
        outcome = bench.replay(bench.conf(name), bench.trace(name), "--no-learning")
        print_row(name, *saving_and_wait(outcome))


def write_mix(path: Path, servers: list[dict[str, str]], cpus: float, dice: random.Random) -> None:
    """A class of 4-CPU slices for each server, in random proportions. The slowest has speed 1."""
    portions = [dice.uniform(1, 3) for _ in servers]
    paces = [float(server["ssj_ops_100"]) / float(server["cores"]) for server in servers]
    entries = []
    for index, server in enumerate(servers):
        count = round(cpus / NODE_CPUS * portions[index] / sum(portions))
        part = NODE_CPUS / float(server["cores"])
        entries.append(
            f'{{ names = "c{index}-[1-{count}]"; cpus = {NODE_CPUS};'
            f' working_watts = {part * float(server["watts_100"]):.2f};'
            f' idle_watts = {part * float(server["watts_idle"]):.2f};'
            f" speed = {paces[index] / min(paces):.2f}; }}"
        )
    path.write_text("nodes = (\n" + ",\n".join(entries) + "\n);\n")


def measure_mixes(bench: Bench) -> None:
    with (bench.data / "specpower.csv").open(newline="") as file:
        servers = [
            server for server in csv.DictReader(file)
            if server["test_method"] == "Single Node" and server["hw_available"][-4:] >= "2012"
        ]
    dice = random.Random(1)
    print_head("trace", "classes", "size", "saved", "added wait")
    for index in range(MIX_COUNT):
        name = SMALL_TRACES[index // 3]
        class_count, size = dice.randint(2, 5), (1.1, 1.5, 2.0)[index % 3]
        conf = bench.scratch / "mix.conf"
        write_mix(conf, dice.sample(servers, class_count), size * PROCESSORS[name], dice)
        outcome = bench.replay(conf, bench.trace(name))
        print_row(name, str(class_count), f"{size}", *saving_and_wait(outcome))


def measure_growth(bench: Bench) -> None:
    with gzip.open(bench.trace("CEA-Curie"), "rt") as file:
        rows = [row for row in file if not row.lstrip().startswith(";")]
    tenth = [row.split(maxsplit=2) for row in rows[: len(rows) // 10]]
    span_seconds = int(tenth[-1][1]) - int(tenth[0][1])
    seconds = []
    for copies in (1, 10):
        trace = bench.scratch / "copies.swf"
        with trace.open("w") as file:
            for copy in range(copies):
                for job, submit, rest in tenth:
                    file.write(f"{job} {int(submit) + copy * span_seconds} {rest}")
        seconds.append(bench.replay(bench.conf("CEA-Curie"), trace).total_cpu_seconds)
    print(f"\nTen copies of a tenth of CEA-Curie take {seconds[1] / seconds[0]:.1f} times as long.")


def main() -> None:
    parts = ("savings", "learning", "mixes", "growth")
    build = Path(os.environ.get("BUILD_DIR", ROOT / "build"))
    shared = Path(os.environ.get("SHARED_DIR", ROOT.parent / "shared"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--senergy", type=Path, default=build / "senergy")
    parser.add_argument("--data", type=Path, default=shared / "data",
                        help="the folder that holds traces/, clusters/ and specpower.csv")
    parser.add_argument("--picture", type=Path, help="draw the savings as SVG in this file")
    arguments = parser.parse_args()
    chosen = arguments.parts or parts
    if not set(chosen) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    if not (arguments.data / "traces").is_dir():
        print(f"skipped: there are no traces in {arguments.data}")
        return
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.senergy, arguments.data, Path(scratch))
        if "savings" in chosen:
            measure_savings(bench, arguments.picture)
        if "learning" in chosen:
            measure_learning(bench)
        if "mixes" in chosen:
            measure_mixes(bench)
        if "growth" in chosen:
            measure_growth(bench)


if __name__ == "__main__":
    main()
