"""Playing a situation on two clusters, a step at a time, and judging each step."""

import logging
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TypeVar

import command
import harm
import jobs
from cluster import Cluster, ClusterError, started
from conf_files import STOCK, Scheduler
from harm import Comparison, Harm, Kind
from holds import REVIEW_SECONDS, check_hold
from jobs import Queue, State
from overtaking import imitate, waits_if_it_comes_later, withdraw
from settle import await_start, backfill_went_first, let_main_loop_go_first, settle
from situation import Scene, Situation, Step
from watts import job_speed

MOST_TRIES = 8

Result = TypeVar("Result")


class BackfillWentFirst(Exception):
    """Stock Slurm's answer came from backfill by chance, and is not the one to compare with."""


def on_both(action: Callable[[Cluster], Result], *clusters: Cluster) -> list[Result]:
    with ThreadPoolExecutor(len(clusters)) as pool:
        return list(pool.map(action, clusters))


def take_step(cluster: Cluster, step: Step) -> Queue:
    """It does not matter which scheduler starts a job that is pinned to an empty node."""
    is_timed = not all(command.is_submission(c) and not command.is_request(c) for c in step)
    for each in step[:-1]:
        cluster.run(each)
    if is_timed:
        let_main_loop_go_first(cluster)
    cluster.log.read().backfill_starts.clear()
    cluster.run(step[-1])
    queue = settle(cluster)
    if is_timed and backfill_went_first(cluster):
        raise BackfillWentFirst
    return queue


def log_step(step: Step, seen: Comparison) -> None:
    lines = [f"{seen.situation.name}: " + " && ".join(step)]
    for name in {**seen.stock, **seen.plugin}:
        stock, plugin = jobs.find(seen.stock, name), jobs.find(seen.plugin, name)
        is_alike = stock.outcome == plugin.outcome
        lines.append(f"    {name} {plugin}" + ("" if is_alike else f"; under stock it {stock}"))
    logging.info("\n".join(lines))


@dataclass
class Play:
    """One scene on two idle clusters. Both are in the same state before each step."""

    stock: Cluster
    plugin: Cluster
    scene: Scene
    counts: Counter[str] = field(default_factory=Counter)
    queue: Queue = field(default_factory=dict)

    def submission(self, name: str) -> str:
        commands = (each for step in self.scene for each in step)
        return next(each for each in commands if command.job_name(each) == name.partition("_")[0])

    def carry_out(self, step: Step, asleep: set[str]) -> Comparison:
        stock, plugin = on_both(lambda cluster: take_step(cluster, step), self.stock, self.plugin)
        return Comparison(self.stock.situation, self.queue, stock, plugin, asleep)

    def give_time(self, seen: Comparison) -> Comparison:
        """Before a job is called stranded, the plugin gets as long as it ever sleeps."""
        for name in seen.differences()[:1]:
            states = jobs.find(seen.stock, name).state, jobs.find(seen.plugin, name).state
            if states == (State.RUNNING, State.WAITING):
                return replace(seen, plugin=await_start(self.plugin, name, REVIEW_SECONDS))
        return seen

    def count(self, step: Step, seen: Comparison) -> None:
        accepted = {name.partition("_")[0] for name, job in seen.stock.items() if not job.failed}
        for each in filter(command.is_request, step):
            if command.job_name(each) not in accepted:
                self.counts["refused by Slurm"] += 1
                continue
            self.counts["requests"] += 1
            self.counts["on a busy cluster" if seen.before else "on an idle cluster"] += 1
            self.counts["for GPUs"] += "gpu" in each
            self.counts["by srun or salloc"] += command.is_interactive(each)
            held = (job.name.partition("_")[0] for job in jobs.in_state(seen.plugin, State.HELD))
            self.counts["meeting a hold"] += command.job_name(each) in held
        if not step[0].startswith("scancel"):
            self.counts["preemptions"] += len(seen.victims(seen.stock))

    def judge_placement(self, seen: Comparison, name: str) -> None:
        submission = self.submission(name)
        has_node_range = "-" in (command.option(submission, "nodes") or "")
        self.counts["placed elsewhere"] += 1
        harm.check_speed(seen, name)
        harm.check_grant(seen, name, has_node_range, command.option(submission, "prefer"))
        harm.check_nodes(seen, name)
        harm.check_waking(seen, name)
        harm.check_joules(seen, name)

    def once_victims_have_ended(self, seen: Comparison, name: str) -> Comparison:
        """Stock Slurm gives a job that has preempted whichever nodes are free first, which is a
        matter of milliseconds. So it is asked again.
        """
        request = command.without(self.submission(name), "array", "job-name")
        withdraw(self.stock, seen, seen.differences())
        again = take_step(self.stock, [f"{request} --job-name={name}"])[name]
        self.counts["asked again after a preemption"] += 1
        return replace(seen, stock=seen.stock | {name: again}) if again.shares else seen

    def judge(self, seen: Comparison, rest: Scene) -> Queue:
        """Judges the first job in the queue that fares differently, as those behind it no longer
        meet the same cluster. Returns stock Slurm's queue, made like the plugin's if it can be.
        """
        harm.check_victims(seen)
        if not seen.differences():
            return seen.stock
        name = seen.differences()[0]
        stock, plugin = jobs.find(seen.stock, name).state, jobs.find(seen.plugin, name).state
        if (stock, plugin) == (State.RUNNING, State.WAITING):
            if newcomer := seen.newcomer_that_let_in(name):
                self.judge_placement(seen, newcomer)
                return {}
            if waits_if_it_comes_later(self.stock, seen, name, self.submission(name)):
                self.counts["waiting as under stock, had they come later"] += 1
                return {}
        harm.check_state(seen, name)
        if (stock, plugin) == (State.RUNNING, State.HELD):
            self.counts["held"] += 1
            to_come = [each for step in rest for each in step]
            check_hold(self.plugin, seen, name, to_come, self.counts)
        if stock == plugin == State.RUNNING:
            ended = [v for v in seen.victims(seen.stock) if not seen.stock[v].is_suspended]
            if ended and seen.started(seen.stock) == {name}:
                self.judge_placement(self.once_victims_have_ended(seen, name), name)
                return {}
            self.judge_placement(seen, name)
        is_over = not rest and not jobs.in_state(seen.stock, State.WAITING)
        has_other_victims = seen.victims(seen.stock) != seen.victims(seen.plugin)
        if plugin != State.RUNNING or is_over or has_other_victims:
            return {}
        return imitate(self.stock, seen, name, self.submission(name))

    def run(self) -> None:
        """Raises the first Harm. The scene ends early if the two sides cannot be kept alike."""
        for number, step in enumerate(self.scene, 1):
            asleep = self.stock.sleeping_nodes()
            if asleep != self.plugin.sleeping_nodes():
                return
            seen = self.give_time(self.carry_out(step, asleep))
            self.count(step, seen)
            log_step(step, seen)
            try:
                stock = self.judge(seen, self.scene[number:])
            except Harm:
                if not jobs.in_state(seen.plugin, State.HELD):  # a hold's checks use later steps
                    self.scene = self.scene[:number]
                raise
            if jobs.outcomes(stock) != jobs.outcomes(seen.plugin):
                return
            self.queue = seen.plugin


@dataclass(frozen=True)
class Finding:
    harm: Harm
    situation: Situation  # with the one scene that shows it


@dataclass
class Stage:
    """The two clusters of a situation."""

    stock: Cluster
    plugin: Cluster
    counts: Counter[str] = field(default_factory=Counter)

    def is_as_slow_when_idle(self, play: Play, found: Harm) -> bool:
        """A user who states no work has set the limit for the nodes of an idle cluster, too."""
        if found.kind != Kind.TOO_SLOW or not found.job or found.job.states_work:
            return False
        self.stock.reset()
        request = command.without(play.submission(found.job.name), "dependency", "array")
        self.stock.run(command.without(request, "reservation"))
        situation, running = self.stock.situation, jobs.in_state(settle(self.stock), State.RUNNING)
        return any(job_speed(situation, job) <= job_speed(situation, found.job) for job in running)

    def play(self, scene: Scene) -> Finding | None:
        for _ in range(MOST_TRIES):
            on_both(Cluster.reset, self.stock, self.plugin)
            play, finding = Play(self.stock, self.plugin, scene), None
            try:
                play.run()
            except BackfillWentFirst:
                self.counts["scenes begun again for backfill"] += 1
                continue
            except Harm as found:
                if self.stock.has_lost_a_node() or self.plugin.has_lost_a_node():
                    self.counts["scenes begun again for a lost node"] += 1
                    continue
                if self.is_as_slow_when_idle(play, found):
                    play.counts["as slow as on an idle cluster"] += 1
                else:
                    finding = Finding(found, replace(self.stock.situation, scenes=[play.scene]))
            self.counts += play.counts
            return finding
        raise ClusterError("the machine is too busy for a scene to be played fairly")


@contextmanager
def staged(situation: Situation, judged: Scheduler) -> Iterator[Stage]:
    with started(situation, STOCK) as stock, started(situation, judged) as plugin:
        yield Stage(stock, plugin)
