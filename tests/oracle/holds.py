"""What must be true of a job that the plugin holds where stock Slurm starts it."""

from dataclasses import replace
from getpass import getuser

import command
import jobs
from cluster import Cluster
from harm import Comparison, Harm, Kind, check_speed, costs
from jobs import Queue, State
from settle import await_start, settle, steady_queue

# The plugin looks at the queue this often even if it has noticed no change.
REVIEW_SECONDS = 20


def cancel(cluster: Cluster, names: list[str], queue: Queue) -> None:
    """All of them end before another job can start, so that the order cannot matter."""
    partitions = [f"update PartitionName={each.name}" for each in cluster.situation.partitions]
    cluster.scontrol(*(f"{update} State=DOWN" for update in partitions))
    cluster.run("scancel " + " ".join(queue[name].scancel_id for name in names))
    steady_queue(cluster)
    cluster.scontrol(*(f"{update} State=UP" for update in partitions))


def check_bystanders(plugin: Cluster, seen: Comparison, name: str) -> None:
    """A partition and a reservation that the job has nothing to do with must not end its hold."""
    if seen.plugin[name].limit_minutes > 20 * 24 * 60:
        return
    changes = [
        "scontrol create PartitionName=unused PriorityTier=0",
        "scontrol create reservation ReservationName=distant StartTime=now+30days Duration=60 "
        f"Nodes={seen.situation.nodes[-1].name} Users={getuser()} Flags=MAGNETIC,IGNORE_JOBS",
    ]
    for change in changes:
        plugin.check(change.split())
    job = settle(plugin)[name]
    if job.state != State.HELD:
        raise Harm(Kind.HOLD_DROPPED, f"{name} was held, but {job} after: {'; '.join(changes)}")


def check_gain(plugin: Cluster, seen: Comparison, name: str) -> None:
    """Once all other jobs have ended it must start, and not on the like of what it passed up."""
    others = [
        job.name for job in seen.plugin.values() if job.state == State.RUNNING or job.is_suspended
    ]
    if seen.would_lose_nodes(seen.plugin, others):
        return
    if others:
        cancel(plugin, others, seen.plugin)
    later = replace(seen, plugin=await_start(plugin, name, REVIEW_SECONDS))
    if later.plugin[name].state != State.RUNNING:
        raise later.harm(Kind.STRANDED, name, "; it was held, and all other jobs have ended")
    check_speed(later, name)
    if later.plugin[name].is_in_reservation:
        return  # a magnetic reservation is tried first, whatever it costs
    pairs = zip(costs(later, later.plugin, {name}), costs(later, later.stock, {name}))
    if all(waited >= at_once for waited, at_once in pairs):
        raise later.harm(Kind.HELD_IN_VAIN, name, " at once; it was held until all others ended")


def may_have_been_held(seen: Comparison, name: str) -> bool:
    """A job is no longer shown as held once later ones, in the same step, have taken its room."""
    place = seen.place_in_queue(name)
    later = [job for job in seen.started(seen.plugin) if seen.place_in_queue(job) > place]
    return seen.situation.max_delay_minutes > 0 and bool(later)


def check_room(plugin: Cluster, seen: Comparison, name: str, later: list[str]) -> None:
    """Later jobs come, those that must end within the delay do, and then the delay is over."""
    for submission in later:
        plugin.run(submission)
    queue = settle(plugin)
    while queue[name].state != State.RUNNING and (
        short := [
            job.name
            for job in jobs.in_state(queue, State.RUNNING)
            if job.limit_minutes <= seen.situation.max_delay_minutes
        ]
    ):
        if seen.would_lose_nodes(queue, short):
            return
        cancel(plugin, short, queue)
        queue = settle(plugin)
    stated = queue[name].fields.get("Comment", "")
    plugin.run(f"scontrol update JobId={queue[name].id} 'Comment={stated} energy:delay=0'")
    freed = replace(seen, plugin=await_start(plugin, name, REVIEW_SECONDS))
    if freed.plugin[name].state != State.RUNNING:
        raise freed.harm(Kind.ROOM_LOST, name, "; it was held, and its delay is over")


def of_equal_rank(submission: str, held: str) -> bool:
    deciding = ("partition", "qos", "nice", "reservation")
    return all(command.option(submission, key) == command.option(held, key) for key in deciding)


def check_hold(plugin: Cluster, seen: Comparison, name: str, held: str, rest: list[str]) -> None:
    """`held` submitted the job, and `rest` are the scene's commands still to come.

    While other jobs wait, a hold may be for their sake, and the room may rightly go to them.
    """
    if len(jobs.in_state(seen.plugin, State.WAITING, State.HELD)) > 1:
        return
    check_bystanders(plugin, seen, name)
    later = [each for each in rest if command.is_request(each) and of_equal_rank(each, held)]
    if later:
        check_room(plugin, seen, name, later)
    else:
        check_gain(plugin, seen, name)
