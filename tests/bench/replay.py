#!/usr/bin/env python3
"""Measure `senergy replay` on the public traces, and print the tables of docs/savings.md."""

import argparse
import csv
import gzip
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROCESSORS = {"KTH-SP2": 100, "CTC-SP2": 338, "HPC2N": 240, "LPC-EGEE": 140, "CEA-Curie": 93312}
SMALL_TRACES = list(PROCESSORS)[:4]
SUSPEND = "--suspend-after=600"
NODE_CPUS = 4
MIX_COUNT = 12
SPEED_ROUNDS = 5
HEADLINE_TRACES = SMALL_TRACES[:3]
DAY = "--max-delay=24:00:00"
DELAYS = ("1:00:00", "4:00:00", "8:00:00", "24:00:00")
LONG_TRACE, PERIOD_SECONDS = "HPC2N", 300 * 86400
THINNED_COUNT, THINNED_FRACTION = 32, 0.02
EQUAL_NODES = {"KTH-SP2": 19, "CTC-SP2": 63}


@dataclass(frozen=True)
class Outcome:
    """One replay's `energy`, set against its baselines."""

    jobs: int
    saving: float
    cost_saving: float
    co2_saving: float
    weights_joules: float
    weights_wait_minutes: float
    added_wait_minutes: float
    weights_cpu_seconds: float
    energy_cpu_seconds: float
    total_cpu_seconds: float

    def saving_in(self, objective: str) -> float:
        return self.cost_saving if objective == "cost" else self.co2_saving


@dataclass(frozen=True)
class Bench:
    senergy: Path
    data: Path
    scratch: Path

    def trace(self, name: str) -> Path:
        return next(self.data.glob(f"traces/{name}-*.swf.gz"))

    def conf(self, name: str) -> Path:
        return self.data / "clusters" / f"{name}.conf"

    @cache
    def replay(self, conf: Path, trace: Path, *options: str) -> Outcome:
        return self.replay_afresh(conf, trace, *options)

    def replay_afresh(self, conf: Path, trace: Path, *options: str) -> Outcome:
        command = [self.senergy, "replay", "--json", "--timing", "-f", conf, trace, *options]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            assert process.stdout is not None
            output = process.stdout.read()
            _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"the replay of {trace.name} failed")
        result = json.loads(output)
        weights, energy = result["policies"]["weights"], result["policies"]["energy"]
        return Outcome(
            jobs=result["jobs"],
            saving=energy["saving_fraction"],
            cost_saving=energy.get("cost_saving_fraction") or 0,
            co2_saving=energy.get("co2_saving_fraction") or 0,
            weights_joules=weights["energy_joules"],
            weights_wait_minutes=weights["mean_wait_seconds"] / 60,
            added_wait_minutes=(energy["mean_wait_seconds"] - weights["mean_wait_seconds"]) / 60,
            weights_cpu_seconds=weights["replay_cpu_seconds"],
            energy_cpu_seconds=energy["replay_cpu_seconds"],
            total_cpu_seconds=usage.ru_utime + usage.ru_stime,
        )


def print_row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def print_head(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row("---", *["---:"] * (len(titles) - 1))


def saving_and_wait(outcome: Outcome) -> tuple[str, str]:
    return f"{outcome.saving:.1%}", f"{outcome.added_wait_minutes:+.1f} min"


@dataclass(frozen=True)
class Point:
    """A geometric mean of savings, and a mean of added waits."""

    label: str
    saving: float
    minutes: float

    def cells(self) -> tuple[str, str]:
        return f"{self.saving:.1%}", f"{self.minutes:+.1f} min"


def mean_of(label: str, savings: list[float], minutes: list[float]) -> Point:
    return Point(label, 1 - statistics.geometric_mean(1 - saving for saving in savings),
                 statistics.mean(minutes))


def draw(curves: list[tuple[str, str, list[Point]]]) -> str:
    """On white, so that it reads on a dark page too."""
    points = [point for _, _, curve in curves for point in curve]
    most_minutes = 2 * int(max(point.minutes for point in points) / 2 + 2)
    most_percent = 5 * int(max(point.saving for point in points) * 20 + 1)
    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 400" width="720" role="img"'
        ' font-family="sans-serif" font-size="13" fill="#1c2430">',
        '<rect width="720" height="400" fill="#fff"/>',
        '<text x="16" y="26" font-size="16" font-weight="bold">Modelled energy saved against node'
        " Weights, by max_delay</text>",
        '<text x="380" y="390" text-anchor="middle">minutes added to the mean wait</text>',
    ]
    for percent in range(0, most_percent + 1, 5):
        y = 350 - 270 * percent / most_percent
        parts.append(f'<path d="M60 {y:.0f}H700" stroke="#dde1e6"/>')
        parts.append(f'<text x="52" y="{y + 4:.0f}" text-anchor="end">{percent}%</text>')
    for minutes in range(0, most_minutes + 1, 2):
        x = 60 + 640 * minutes / most_minutes
        parts.append(f'<text x="{x:.0f}" y="368" text-anchor="middle">{minutes}</text>')
    for index, (name, colour, curve) in enumerate(curves):
        parts.append(f'<circle cx="{66 + 170 * index}" cy="52" r="5" fill="{colour}"/>')
        parts.append(f'<text x="{76 + 170 * index}" y="56">{name}</text>')
        places = [(round(60 + 640 * point.minutes / most_minutes),
                   round(350 - 27000 * point.saving / most_percent)) for point in curve]
        line = " ".join(f"{x},{y}" for x, y in places)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}"/>')
        for point, (x, y) in zip(curve, places):
            parts.append(f'<circle cx="{x}" cy="{y}" r="5" fill="{colour}"/>')
            parts.append(f'<text x="{x - 7}" y="{y - 7}" text-anchor="end">{point.label}</text>')
    return "\n".join([*parts, "</svg>\n"])


def headline(bench: Bench, delay: str, *options: str) -> Point:
    if delay != "4:00:00":
        options = (*options, f"--max-delay={delay}")
    outcomes = [bench.replay(bench.conf(name), bench.trace(name), *options)
                for name in HEADLINE_TRACES]
    return mean_of(delay.split(":")[0] + " h", [outcome.saving for outcome in outcomes],
                   [outcome.added_wait_minutes for outcome in outcomes])


def switched_off(bench: Bench) -> Point:
    """Weights alone, without a quarter of the nodes of the first and oldest entry."""
    savings, minutes = [], []
    for name in HEADLINE_TRACES:
        text = bench.conf(name).read_text()
        count = int(re.findall(r"\[1-(\d+)\]", text)[0])
        conf = bench.scratch / f"{name}.conf"
        conf.write_text(text.replace(f"[1-{count}]", f"[1-{round(0.75 * count)}]", 1))
        whole = bench.replay(bench.conf(name), bench.trace(name))
        cut = bench.replay(conf, bench.trace(name), "--max-delay=0")
        savings.append(1 - cut.weights_joules / whole.weights_joules)
        minutes.append(cut.weights_wait_minutes - whole.weights_wait_minutes)
    return mean_of("", savings, minutes)


def measure_curve(bench: Bench, picture: Path | None) -> None:
    always_on: list[Point] = []
    suspended: list[Point] = []
    print_head("`max_delay`", "saved", "added wait", "saved, power saving", "added wait")
    for delay in DELAYS:
        always_on.append(headline(bench, delay))
        suspended.append(headline(bench, delay, SUSPEND))
        print_row(always_on[-1].label, *always_on[-1].cells(), *suspended[-1].cells())
    fewer_nodes = switched_off(bench)
    print("\nWeights with the oldest nodes off:", *fewer_nodes.cells())
    if picture:
        picture.write_text(draw([
            ("nodes always on", "#5b7ba6", always_on),
            ("with power saving", "#16855a", suspended),
            ("no plugin, a quarter of the oldest nodes off", "#b5651d", [fewer_nodes]),
        ]))


def write_thinned(bench: Bench, trace: Path, seed: int) -> Path:
    """A log in sacct's format, less a few of its jobs."""
    dice, path = random.Random(seed), bench.scratch / f"thinned{seed}.psv"
    with gzip.open(trace, "rt") as file:
        path.write_text(next(file) + "".join(row for row in file if dice.random() > THINNED_FRACTION))
    return path


def measure_gpus(bench: Bench) -> None:
    conf, trace = bench.data / "gpu/Philly.conf", bench.data / "gpu/Philly.psv.gz"
    thinned = [write_thinned(bench, trace, seed) for seed in range(THINNED_COUNT)]
    print_head("Philly", "saved", "added wait", "saved, thinned copies")
    for title, options in (("the defaults", ()), ("power saving, 24 h", (SUSPEND, DAY))):
        savings = [bench.replay(conf, copy, *options).saving for copy in thinned]
        print_row(title, *saving_and_wait(bench.replay(conf, trace, *options)),
                  f"{statistics.mean(savings):.1%} ({min(savings):.1%} to {max(savings):.1%})")


def series_options(bench: Bench) -> dict[str, tuple[str, str]]:
    grid = bench.data / "grid"
    return {
        "cost": (f"--price={grid}/smard_2024_hourly.csv.gz", "--price-column=Deutschland"),
        "co2": (f"--co2={grid}/DE-LU_2024_hourly.csv.gz", "--co2-column=LCA"),
    }


def measure_hours(bench: Bench) -> None:
    print_head("objective", "saved", "added wait")
    for objective, options in series_options(bench).items():
        outcomes = []
        for name, count in EQUAL_NODES.items():
            conf = bench.scratch / f"equal{count}.conf"
            conf.write_text(f'nodes = ({{ names = "n[1-{count}]"; cpus = 8; working_watts = 272;'
                            " idle_watts = 47; sleep_watts = 5; });\n")
            outcomes.append(bench.replay(conf, bench.trace(name), SUSPEND, DAY, *options,
                                         "--start=2024-01-01", f"--objective={objective}"))
        savings = [outcome.saving_in(objective) for outcome in outcomes]
        point = mean_of(objective, savings, [o.added_wait_minutes for o in outcomes])
        print_row(f"`{objective}`", *point.cells())


def write_periods(bench: Bench) -> list[Path]:
    """The long log, cut so that a year's series covers each part. The header gives the time of day."""
    with gzip.open(bench.trace(LONG_TRACE), "rt") as file:
        lines = file.readlines()
    header = "".join(line for line in lines if line.startswith(";"))
    rows = [(int(line.split()[1]), line) for line in lines if line.lstrip()[:1].isdigit()]
    paths = []
    for index, period in groupby(rows, lambda row: (row[0] - rows[0][0]) // PERIOD_SECONDS):
        paths.append(bench.scratch / f"period{index}.swf")
        paths[-1].write_text(header + "".join(row for _, row in period))
    return paths


def compare_objectives(bench: Bench, cases: list[tuple[Path, Path]], settings: tuple[str, ...]) -> list[str]:
    """The cells of what each objective saves against `energy`."""
    cells = []
    for objective, series in series_options(bench).items():
        options = (*settings, *series, "--start=2024-01-01")
        pairs = [(bench.replay(*case, *options), bench.replay(*case, *options, f"--objective={objective}"))
                 for case in cases]
        savings = [1 - (1 - timed.saving_in(objective)) / (1 - plain.saving_in(objective))
                   for plain, timed in pairs]
        minutes = [timed.added_wait_minutes - plain.added_wait_minutes for plain, timed in pairs]
        saving, wait = mean_of(objective, savings, minutes).cells()
        cells += [f"{saving} ({min(savings):.1%} to {max(savings):.1%})", wait]
    return cells


def measure_objectives(bench: Bench) -> None:
    groups = {
        "whole logs": [(bench.conf(name), bench.trace(name)) for name in PROCESSORS if name != LONG_TRACE],
        f"parts of {LONG_TRACE}": [(bench.conf(LONG_TRACE), part) for part in write_periods(bench)],
        "random clusters": [(mix.conf, bench.trace(mix.trace)) for mix in write_mixes(bench)
                            if mix.trace != LONG_TRACE],
    }
    print_head("cases", "settings", "`cost` saves", "added wait", "`co2` saves", "added wait")
    for group, cases in groups.items():
        for title, settings in (("the defaults", ()), ("power saving", (SUSPEND,)),
                                ("power saving, 24 h", (SUSPEND, DAY))):
            print_row(f"{len(cases)} {group}", title, *compare_objectives(bench, cases, settings))


def measure_savings(bench: Bench) -> None:
    print_head("trace", "jobs", "mean wait, `weights`", "saved", "added wait",
               "saved, power saving", "added wait")
    for name in PROCESSORS:
        plain = bench.replay(bench.conf(name), bench.trace(name))
        suspended = bench.replay(bench.conf(name), bench.trace(name), SUSPEND)
        print_row(name, f"{plain.jobs:,}", f"{plain.weights_wait_minutes:.1f} min",
                  *saving_and_wait(plain), *saving_and_wait(suspended))


def write_sized(bench: Bench, name: str, counts: tuple[int, int, int]) -> Path:
    """KTH-SP2's cluster, with other numbers of nodes."""
    conf, left = bench.scratch / f"{name}.conf", iter(counts)
    conf.write_text(re.sub(r"\[1-\d+\]", lambda _: f"[1-{next(left)}]",
                           bench.conf("KTH-SP2").read_text()))
    return conf


def write_bursts(bench: Bench) -> Path:
    """60,000 one-CPU jobs with limits of three days, in bursts of up to 6,000 by one user."""
    dice, trace = random.Random(1), bench.scratch / "bursts.swf"
    seconds = job = 0
    with trace.open("w") as file:
        while job < 60000:
            count, user = min(dice.randint(500, 6000), 60000 - job), dice.randint(1, 20)
            for job in range(job + 1, job + count + 1):
                seconds += dice.random() < 0.3
                file.write(f"{job} {seconds} 0 {dice.randint(600, 40000)} 1 -1 -1 1 259200 -1 1"
                           f" {user} 1 -1 1 1 -1 -1\n")
            seconds += dice.randint(20000, 90000)
    return trace


def measure_speed(bench: Bench) -> None:
    cases = {name: (bench.conf(name), bench.trace(name)) for name in PROCESSORS}
    cases["Philly"] = bench.data / "gpu/Philly.conf", bench.data / "gpu/Philly.psv.gz"
    cases["LPC-EGEE on 25 nodes"] = write_sized(bench, "cut", (7, 7, 11)), bench.trace("LPC-EGEE")
    cases["bursts on 670 nodes"] = write_sized(bench, "wide", (200, 200, 270)), write_bursts(bench)
    print_head("log", "CPU time against `weights`")
    for name, (conf, trace) in cases.items():
        outcomes = [bench.replay_afresh(conf, trace) for _ in range(SPEED_ROUNDS)]
        ratios = [each.energy_cpu_seconds / each.weights_cpu_seconds for each in outcomes]
        print_row(name, f"{statistics.median(ratios):.1f}")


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


@dataclass(frozen=True)
class Mix:
    """A cluster drawn at random for a log."""

    trace: str
    class_count: int
    size: float
    conf: Path


def write_mixes(bench: Bench) -> list[Mix]:
    with (bench.data / "specpower.csv").open(newline="") as file:
        servers = [
            server for server in csv.DictReader(file)
            if server["test_method"] == "Single Node" and server["hw_available"][-4:] >= "2012"
        ]
    dice, mixes = random.Random(1), []
    for index in range(MIX_COUNT):
        mix = Mix(SMALL_TRACES[index // 3], dice.randint(2, 5), (1.1, 1.5, 2.0)[index % 3],
                  bench.scratch / f"mix{index}.conf")
        write_mix(mix.conf, dice.sample(servers, mix.class_count), mix.size * PROCESSORS[mix.trace], dice)
        mixes.append(mix)
    return mixes


def measure_mixes(bench: Bench) -> None:
    print_head("trace", "classes", "size", "saved", "added wait")
    for mix in write_mixes(bench):
        outcome = bench.replay(mix.conf, bench.trace(mix.trace))
        print_row(mix.trace, str(mix.class_count), f"{mix.size}", *saving_and_wait(outcome))


def measure_growth(bench: Bench) -> None:
    with gzip.open(bench.trace("CEA-Curie"), "rt") as file:
        rows = [row for row in file if not row.lstrip().startswith(";")]
    tenth = [row.split(maxsplit=2) for row in rows[: len(rows) // 10]]
    span_seconds = int(tenth[-1][1]) - int(tenth[0][1])
    seconds = []
    for copies in (1, 10):
        trace = bench.scratch / f"copies{copies}.swf"
        with trace.open("w") as file:
            for copy in range(copies):
                for job, submit, rest in tenth:
                    file.write(f"{job} {int(submit) + copy * span_seconds} {rest}")
        seconds.append(bench.replay(bench.conf("CEA-Curie"), trace).total_cpu_seconds)
    print(f"\nTen copies of a tenth of CEA-Curie take {seconds[1] / seconds[0]:.1f} times as long.")


def main() -> None:
    parts = ("curve", "gpus", "hours", "objectives", "savings", "speed", "learning", "mixes", "growth")
    build = Path(os.environ.get("BUILD_DIR", ROOT / "build"))
    shared = Path(os.environ.get("SHARED_DIR", ROOT.parent / "shared"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--senergy", type=Path, default=build / "senergy")
    parser.add_argument("--data", type=Path, default=shared / "data",
                        help="the folder that holds traces/, clusters/, gpu/, grid/ and specpower.csv")
    parser.add_argument("--picture", type=Path, help="draw saving against added wait as SVG in this file")
    arguments = parser.parse_args()
    chosen = arguments.parts or parts
    if not set(chosen) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    if not (arguments.data / "traces").is_dir():
        print(f"skipped: there are no traces in {arguments.data}")
        return
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(arguments.senergy, arguments.data, Path(scratch))
        if "curve" in chosen:
            measure_curve(bench, arguments.picture)
        if "gpus" in chosen:
            measure_gpus(bench)
        if "hours" in chosen:
            measure_hours(bench)
        if "objectives" in chosen:
            measure_objectives(bench)
        if "savings" in chosen:
            measure_savings(bench)
        if "speed" in chosen:
            measure_speed(bench)
        if "learning" in chosen:
            measure_learning(bench)
        if "mixes" in chosen:
            measure_mixes(bench)
        if "growth" in chosen:
            measure_growth(bench)


if __name__ == "__main__":
    main()
