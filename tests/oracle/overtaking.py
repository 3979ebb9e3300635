"""Whether a start by the plugin delays a job ahead of it, with stock Slurm as the judge."""

import math
import time

import command
import jobs
from cluster import Cluster
from harm import Comparison, Harm, Kind
from jobs import Job, Queue, State
from settle import await_start, settle, steady_queue

# Backfill plans in whole minutes. The time limits of a scene are at least five apart.
SLIP_SECONDS = 150


def pinned(submission: str, job: Job, cluster: Cluster) -> str:
    """The same request, for just the nodes that the job has."""
    others = [node.name for node in cluster.situation.nodes if node.name not in job.shares]
    words = [
        command.without(submission, "nodelist", "exclude", "partition", "array", "job-name"),
        f"--job-name={job.name} --partition={job.partition} --nodelist={','.join(job.shares)}",
    ]
    return " ".join(words + [f"--exclude={','.join(others)}"] * bool(others))


def withdraw(stock: Cluster, seen: Comparison, names: list[str]) -> None:
    ids = {seen.stock[name].scancel_id for name in names if name in seen.stock}
    if ids:
        stock.run("scancel " + " ".join(sorted(ids)))
        steady_queue(stock)


def waits_if_it_comes_later(stock: Cluster, seen: Comparison, name: str, submission: str) -> bool:
    """Whether stock Slurm, too, leaves a step's last job waiting once the others have started.

    Its backfill sees a step's jobs together, where the plugin has started some before the last
    is submitted, and it may plan other nodes for a blocked job in the two cases.
    """
    if not seen.started(seen.plugin) or name != max(seen.plugin, key=seen.place_in_queue):
        return False
    if seen.differences() != [name]:
        return False
    withdraw(stock, seen, [name])
    stock.run(submission)
    return jobs.find(settle(stock), name).state == State.WAITING


def force(stock: Cluster, name: str, waiting: list[Job]) -> Queue:
    """Starts a job past those that wait, and has backfill plan for them again.

    For a job that its partition's limits stop, Slurm 26.05 does both and then reports an error.
    """
    stock.call(["scontrol"], "".join(f"hold {job.scancel_id}\n" for job in waiting))
    await_start(stock, name, 0)
    stock.call(["scontrol"], "".join(f"release {job.scancel_id}\n" for job in waiting))
    stock.changed_seconds = time.time()
    return settle(stock)


def sizes(job: Job) -> dict[str, tuple[int, int]]:
    return {node: (len(share.cpus), share.gpus) for node, share in job.shares.items()}


def imitate(stock: Cluster, seen: Comparison, name: str, submission: str) -> Queue:
    """Asks stock Slurm to start a job where the plugin has, and returns its queue.

    If it will not, the job is forced in. That is a harm if another's expected start slips.
    """
    job, place = seen.plugin[name], seen.place_in_queue(name)
    withdraw(stock, seen, seen.differences())
    stock.run(pinned(submission, job, stock))
    before = settle(stock)
    waiting = [other for other in jobs.in_state(before, State.WAITING) if other.name != name]
    waiting.sort(key=lambda other: seen.place_in_queue(other.name))
    ahead = [other for other in waiting if seen.place_in_queue(other.name) < place]
    if not ahead or jobs.find(before, name).state != State.WAITING:
        return before

    after = force(stock, name, waiting)
    if sizes(after[name]) != sizes(job):
        return {}
    # An array's tasks share one record, and its expected start is that of the first alone.
    for other in {other.id: other for other in reversed(ahead)}.values():
        was, now = other.expected_start_seconds, after[other.name].expected_start_seconds
        if was < math.inf and now > was + SLIP_SECONDS:
            delay = f"{(now - was) / 60:.0f} minutes" if now < math.inf else "over a day"
            text = seen.harm(Kind.OVERTAKEN, name).text
            raise Harm(Kind.OVERTAKEN, f"{text}; that delays {other.name} by {delay}")
    return {}
