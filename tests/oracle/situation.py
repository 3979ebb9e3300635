"""A situation: a cluster's settings, and the scenes to play on it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

# A step is a few shell commands, after which the schedulers have their say. A scene is a list of
# steps that begins on an idle cluster. Each sbatch names its job, uniquely within the scene.
Step = list[str]
Scene = list[Step]


@dataclass(frozen=True)
class Node:
    name: str
    working_watts: float
    idle_watts: float
    sockets: int = 1
    cores: int = 4  # in each socket
    threads: int = 1  # in each core
    memory_mib: int = 16000
    gpus: dict[str, int] = field(default_factory=dict)  # by type; "" for none given
    features: list[str] = field(default_factory=list)
    speed: float = 1
    gpu_watts: float = 0
    gpu_speed: float = 0
    sleep_watts: float = 0
    wake_seconds: float = 0
    asleep: bool = False
    switch: str = ""

    @property
    def cpus(self) -> int:
        return self.sockets * self.cores * self.threads

    @property
    def gpu_count(self) -> int:
        return sum(self.gpus.values())


@dataclass(frozen=True)
class Partition:
    name: str
    nodes: list[str]
    tier: int = 1
    options: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Situation:
    name: str
    nodes: list[Node]
    partitions: list[Partition]  # the first is the default
    settings: list[str] = field(default_factory=list)  # lines of slurm.conf
    max_delay_minutes: int = 0
    weighted: bool = True  # whether the plugin has the Weights that stock Slurm has
    weights_per: str = "cpu"  # or "core" or "node": the unit by whose joules Weights are ordered
    scenes: list[Scene] = field(default_factory=list)

    def node(self, name: str) -> Node:
        return next(node for node in self.nodes if node.name == name)

    def tier(self, partitions: str) -> int:
        """The highest PriorityTier in a list of partitions."""
        return max(each.tier for each in self.partitions if each.name in partitions.split(","))

    def default_memory_mib(self, node: Node) -> int:
        """What a job for one GPU and one core gets of a node unasked; 1 where nothing is set."""
        values = dict(line.split("=", 1) for line in self.settings)
        per_core = int(values.get("DefMemPerCPU", 0)) * node.threads
        return int(values.get("DefMemPerGPU") or values.get("DefMemPerNode") or per_core or 1)

    @property
    def saves_power(self) -> bool:
        return any(node.asleep for node in self.nodes)

    @property
    def has_qos(self) -> bool:
        return "PreemptType=preempt/qos" in self.settings


def save(situation: Situation, path: Path) -> None:
    path.write_text(json.dumps(asdict(situation), indent=1) + "\n")


def load(path: Path) -> Situation:
    fields = json.loads(path.read_text())
    fields["nodes"] = [Node(**node) for node in fields["nodes"]]
    fields["partitions"] = [Partition(**partition) for partition in fields["partitions"]]
    return Situation(**fields)
