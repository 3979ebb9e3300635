"""The kinds of harm, and the rules that find those which two settled queues show."""

from dataclasses import dataclass
from enum import Enum
from functools import partial

import jobs
from jobs import Job, Queue, Share, State
from situation import Node, Situation
from watts import job_speed, job_watts, job_watts_sharing_idle

TOLERANCE = 1 + 1e-6


class Kind(Enum):
    KILLED = "killed"
    ON_HOLD = "put on hold"
    STRANDED = "stranded"
    OVERTAKEN = "overtaken"
    TOO_SLOW = "too slow"
    GIVEN_LESS = "given less"
    DEARER = "dearer"
    HELD_IN_VAIN = "held in vain"
    ROOM_LOST = "room lost"
    HOLD_DROPPED = "hold dropped"


@dataclass
class Harm(Exception):
    kind: Kind
    text: str


@dataclass(frozen=True)
class Comparison:
    """What the two sides have made of one step, from the same state."""

    situation: Situation
    before: Queue
    stock: Queue
    plugin: Queue

    def harm(self, kind: Kind, name: str, remark: str = "") -> Harm:
        stock, plugin = jobs.find(self.stock, name), jobs.find(self.plugin, name)
        return Harm(kind, f"{name} {plugin}, where under stock Slurm it {stock}{remark}")

    def place_in_queue(self, name: str) -> tuple[bool, int, bool, int]:
        job = self.plugin.get(name) or self.stock[name]
        return (
            not job.is_in_reservation,
            -self.situation.tier(job.partition),
            job.fields["QOS"] != "urgent",
            -(job.priority or self.stock.get(name, job).priority),
        )

    def differences(self) -> list[str]:
        """The jobs that fare differently, in queue order, but for those that had been running."""
        names = [
            name
            for name in {**self.plugin, **self.stock}
            if jobs.find(self.stock, name).outcome != jobs.find(self.plugin, name).outcome
            and jobs.find(self.before, name).state != State.RUNNING
        ]
        return sorted(names, key=self.place_in_queue)

    def started(self, queue: Queue) -> set[str]:
        running = {job.name for job in jobs.in_state(queue, State.RUNNING)}
        return running - {job.name for job in jobs.in_state(self.before, State.RUNNING)}

    def newcomer_that_let_in(self, name: str) -> str | None:
        """A submission frees nothing, but where its job goes may sway Slurm's choice for one that
        waits for fewer switches. Returns that job, if the two sides have placed it differently.
        """
        if jobs.find(self.before, name).state != State.WAITING or "Switches" not in self.stock[name].fields:
            return None
        both = self.started(self.stock) & self.started(self.plugin) - self.before.keys()
        return next((each for each in self.differences() if each in both), None)

    def victims(self, queue: Queue) -> set[str]:
        running = jobs.in_state(self.before, State.RUNNING)
        return {job.name for job in running if jobs.find(queue, job.name).state != State.RUNNING}

    def is_in_same_order(self) -> bool:
        """Slurm's choice of victims goes by it, and a job that is submitted again comes last."""
        names = [job.name for job in jobs.in_state(self.before, State.RUNNING)]
        stock, plugin = (
            sorted(names, key=lambda name: queue[name].id) for queue in (self.stock, self.plugin)
        )
        return stock == plugin

    def would_lose_nodes(self, queue: Queue, names: list[str]) -> bool:
        """When a job ends on a node that is still waking, Slurm stops using that node."""
        nodes = (node for name in names for node in jobs.find(queue, name).shares)
        return any(self.situation.node(node).asleep for node in nodes)

    def busy_nodes(self) -> set[str]:
        return {node for job in self.before.values() for node in job.shares}


def check_victims(seen: Comparison) -> None:
    """After a first start that differs, a later job may have to preempt for good reason."""
    stock, plugin = seen.victims(seen.stock), seen.victims(seen.plugin)
    if len(seen.started(seen.plugin)) > 1:
        return
    if stock and not (seen.situation.weighted and seen.is_in_same_order()):
        return
    for name in sorted(plugin - stock):
        raise seen.harm(Kind.KILLED, name)


def check_state(seen: Comparison, name: str) -> None:
    stock, plugin = jobs.find(seen.stock, name).state, jobs.find(seen.plugin, name).state
    if plugin == State.ON_HOLD:
        raise seen.harm(Kind.ON_HOLD, name)
    if plugin in (State.KILLED, State.ABSENT):
        raise seen.harm(Kind.KILLED, name)
    if plugin == State.HELD and not seen.situation.max_delay_minutes:
        raise seen.harm(Kind.STRANDED, name)
    if plugin == State.WAITING and stock == State.RUNNING:
        raise seen.harm(Kind.STRANDED, name)


def would_time_out(situation: Situation, job: Job) -> bool:
    return job.work_minutes / job_speed(situation, job) > job.limit_minutes * TOLERANCE


def check_speed(seen: Comparison, name: str) -> None:
    """Without the Weights, the plugin cannot know what speed they would give."""
    if not seen.situation.weighted:
        return
    stock, plugin = seen.stock[name], seen.plugin[name]
    speed = job_speed(seen.situation, plugin)
    if speed < job_speed(seen.situation, stock) and would_time_out(seen.situation, plugin):
        raise seen.harm(Kind.TOO_SLOW, name, f"; at speed {speed:g} it must time out")


def shares_cpus(seen: Comparison, queue: Queue, name: str) -> bool:
    """Whether a job was given CPUs that another had, as against one that came to share its own."""
    order = sorted(queue, key=seen.place_in_queue)  # an array's tasks stay in theirs
    return any(
        share.cpus & other.shares[node].cpus
        for other in queue.values()
        for node, share in queue[name].shares.items()
        if node in other.shares
        and (other.name not in seen.started(queue) or order.index(other.name) < order.index(name))
    )


def check_grant(seen: Comparison, name: str, has_node_range: bool, prefers: str | None) -> None:
    """Where Slurm may grant more or less, the job must get no less."""
    stock, plugin, situation = seen.stock[name], seen.plugin[name], seen.situation

    def is_as_preferred(job: Job) -> bool:
        return all(prefers in situation.node(node).features for node in job.shares)

    losses = {
        "fewer nodes of its range": has_node_range and len(plugin.shares) < len(stock.shares),
        "a shorter time limit": plugin.limit_minutes < stock.limit_minutes - 2,
        "a lower tier": situation.tier(plugin.partition) < situation.tier(stock.partition),
        "not its preferred feature": is_as_preferred(stock) and not is_as_preferred(plugin),
        "CPUs that another job has": shares_cpus(seen, seen.plugin, name)
        and not shares_cpus(seen, seen.stock, name),
    }
    for loss, is_so in losses.items():
        if is_so:
            raise seen.harm(Kind.GIVEN_LESS, name, f"; it gets {loss}")


def count_stranded_gpus(situation: Situation, queue: Queue, job: Job) -> int:
    """The free GPUs that a job with no use for them leaves without a CPU and memory for each."""

    def stranded(node: Node, shares: list[Share]) -> int:
        free_gpus = node.gpu_count - sum(s.gpus for s in shares if s is not job.shares[node.name])
        free_cpus = node.cpus - sum(len(share.cpus) for share in shares)
        free_mib = node.memory_mib - sum(share.memory_mib for share in shares)
        usable = min(free_cpus, free_mib // situation.default_memory_mib(node))
        return max(free_gpus - max(usable, 0), 0)

    count = 0
    for node in [] if job.asks_for_gpus else map(situation.node, job.shares):
        shares = [other.shares[node.name] for other in queue.values() if node.name in other.shares]
        others = [share for share in shares if share is not job.shares[node.name]]
        count += stranded(node, shares) - stranded(node, others)
    return count


def has_reason_to_spend(seen: Comparison, stock: Job, plugin: Job) -> bool:
    """The reasons for dearer nodes that docs/oracle.md lists."""
    situation, busy = seen.situation, seen.busy_nodes()

    def wake_joules(job: Job) -> float:
        nodes = [situation.node(name) for name in job.shares.keys() - busy]
        return sum(node.wake_seconds * node.working_watts for node in nodes if node.asleep)

    def has_gpus(job: Job) -> bool:
        return any(share.gpus for share in job.shares.values())

    is_faster = job_speed(situation, plugin) > job_speed(situation, stock)
    opens_fewer_nodes = len(plugin.shares.keys() - busy) < len(stock.shares.keys() - busy)
    return (
        (is_faster and would_time_out(situation, stock))
        or bool(seen.victims(seen.stock) - seen.victims(seen.plugin))
        or (stock.asks_for_gpus and has_gpus(plugin) and not has_gpus(stock))
        or situation.tier(plugin.partition) > situation.tier(stock.partition)
        or (plugin.is_in_reservation and not stock.is_in_reservation)
        or wake_joules(plugin) < wake_joules(stock)
        or (bool(busy) and plugin.asks_for_gpus and opens_fewer_nodes)
        or count_stranded_gpus(situation, seen.plugin, plugin)
        < count_stranded_gpus(situation, seen.stock, stock)
    )


def costs(seen: Comparison, queue: Queue, names: set[str]) -> list[float]:
    """Watts over speed. With power saving, a job may also be charged for keeping nodes awake."""
    situation = seen.situation
    every = {node.name for node in situation.nodes}
    empty = every - seen.busy_nodes()
    asleep = {name for name in empty if situation.node(name).asleep}
    prices = [partial(job_watts, situation, at_rest=asleep)]
    if situation.saves_power:
        prices += [partial(job_watts, situation, at_rest=nodes) for nodes in (empty, every)]
        prices.append(partial(job_watts_sharing_idle, situation))
    placed = [queue[name] for name in names]
    return [sum(price(job) / job_speed(situation, job) for job in placed) for price in prices]


def is_dearer(seen: Comparison, names: set[str]) -> bool:
    pairs = zip(costs(seen, seen.plugin, names), costs(seen, seen.stock, names))
    return all(plugin > stock * TOLERANCE for plugin, stock in pairs)


def goes_by_weights(seen: Comparison, name: str) -> bool:
    """Slurm itself chooses whom to preempt, where to share CPUs and what a blocked job is kept."""
    waiting = [job.name for job in jobs.in_state(seen.plugin, State.WAITING)]
    return (
        bool(seen.victims(seen.plugin))
        or shares_cpus(seen, seen.plugin, name)
        or any(seen.place_in_queue(other) < seen.place_in_queue(name) for other in waiting)
    )


def check_watts(seen: Comparison, name: str) -> None:
    """Jobs that start together may trade nodes, so then their sum must be dearer too."""
    started = seen.started(seen.plugin)
    if seen.situation.max_delay_minutes or started != seen.started(seen.stock):
        return
    if not seen.situation.weighted and goes_by_weights(seen, name):
        return
    if shares_cpus(seen, seen.stock, name) and not shares_cpus(seen, seen.plugin, name):
        return
    if has_reason_to_spend(seen, seen.stock[name], seen.plugin[name]):
        return
    if is_dearer(seen, {name}) and is_dearer(seen, started):
        plugin, stock = (costs(seen, queue, {name})[0] for queue in (seen.plugin, seen.stock))
        raise seen.harm(Kind.DEARER, name, f"; watts over speed are {plugin:.1f} for {stock:.1f}")
