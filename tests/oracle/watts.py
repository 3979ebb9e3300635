"""What a placement costs, by the model of docs/configuration.md. It shares no code with core/."""

from jobs import Job
from situation import Node, Situation


def added_watts(node: Node, cpus: int, gpus: int) -> float:
    extra_watts = node.working_watts - node.idle_watts
    if node.gpu_watts:
        cpu_watts = extra_watts - node.gpu_count * node.gpu_watts
        return gpus * node.gpu_watts + cpu_watts * cpus / node.cpus
    return extra_watts * max(cpus / node.cpus, gpus / node.gpu_count if gpus else 0)


def joules_per_work(situation: Situation, node: Node) -> float:
    """The efficiency order, in which Weights are given."""
    cpus = {"cpu": 1, "core": node.threads, "node": node.cpus}[situation.weights_per]
    return added_watts(node, cpus, 0) / node.speed


def share_watts(node: Node, job: Job) -> float:
    share = job.shares[node.name]
    return added_watts(node, len(share.cpus), share.gpus)


def job_watts(situation: Situation, job: Job, at_rest: set[str]) -> float:
    """What a job adds, if the nodes `at_rest` would sleep but for it."""
    nodes = [situation.node(name) for name in job.shares]
    return sum(share_watts(node, job) for node in nodes) + sum(
        node.idle_watts - node.sleep_watts for node in nodes if node.name in at_rest
    )


def job_watts_sharing_idle(situation: Situation, job: Job) -> float:
    """What a job adds, if each job on a node pays its part of keeping that awake."""
    watts = job_watts(situation, job, set())
    for name, share in job.shares.items():
        node = situation.node(name)
        part = max(len(share.cpus) / node.cpus, share.gpus / max(node.gpu_count, 1))
        watts += part * (node.idle_watts - node.sleep_watts)
    return watts


def job_speed(situation: Situation, job: Job) -> float:
    """A job runs at the pace of its slowest node."""
    nodes = [situation.node(name) for name in job.shares]
    return min(job.asks_for_gpus and node.gpu_speed or node.speed for node in nodes)
