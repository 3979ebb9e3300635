"""A private cluster of real Slurm, set up for a situation."""

import json
import os
import re
import shlex
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from getpass import getuser
from pathlib import Path
from subprocess import DEVNULL

import conf_files
import jobs
from command import is_interactive, is_submission, job_name
from conf_files import Scheduler
from controller_log import ControllerLog
from jobs import State
from situation import Situation

CLUSTER_SCRIPT = str(Path(__file__).resolve().parents[2] / "packaging" / "cluster")
PATIENCE_SECONDS = float(os.environ.get("CLUSTER_PATIENCE", 180))
JOB_SCRIPT = "#!/bin/sh\nexec sleep 3600\n"

# slurmctld syncs its state after every change, which is slow on a disk.
MEMORY_FOLDER = "/dev/shm" if os.access("/dev/shm", os.W_OK) else None

# The log must show each cycle, and ended jobs must not pile up.
OWN_SETTINGS = ["SlurmctldDebug=debug", "MinJobAge=10"]
QOS_COMMANDS = [
    "sacctmgr --immediate add qos urgent Preempt=normal",
    "sacctmgr --immediate modify account root set QOS=normal,urgent DefaultQOS=normal",
]
# Once "poor" has used anything, "rich" comes first for good.
FAIR_SHARE_COMMANDS = [
    "sacctmgr --immediate add account rich Fairshare=1000000",
    "sacctmgr --immediate add account poor Fairshare=1",
    f"sacctmgr --immediate add user {getuser()} Account=rich,poor",
    f"sacctmgr --immediate modify user {getuser()} set DefaultAccount=poor",
]


class ClusterError(Exception):
    """A cluster does not answer, or not as it must."""


def poll(condition: Callable[[], object], seconds: float, pause_seconds: float = 0.05) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(pause_seconds)
    return True


class Cluster:
    def __init__(self, situation: Situation, scheduler: Scheduler) -> None:
        self.situation = situation
        self.scheduler = scheduler
        self.environment = {
            key: value
            for key, value in os.environ.items()
            if not key.startswith(("SLURM_", "SBATCH_", "SCANCEL_", "SCONTROL_"))
        }
        self.folder = Path(self.check([CLUSTER_SCRIPT, "create"]).strip())
        self.environment["CLUSTER_DIR"] = str(self.folder)
        self.log = ControllerLog(self.folder / "log" / "slurmctld.log")
        self.state_folder = tempfile.TemporaryDirectory(prefix="slurm.", dir=MEMORY_FOLDER)
        self.last_old_id = 0  # of the jobs of earlier scenes
        self.rebooting: list[str] = []
        self.clients: list[subprocess.Popen[bytes]] = []  # srun and salloc
        self.seen: jobs.Queue = {}
        self.changed_seconds = 0.0  # when the last command had been carried out

    def call(self, words: list[str], text: str = "") -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            words, input=text, env=self.environment, capture_output=True, text=True, check=False
        )

    def check(self, words: list[str], text: str = "") -> str:
        result = self.call(words, text)
        if result.returncode:
            raise ClusterError(f"{shlex.join(words)}: {result.stderr.strip()}")
        return result.stdout

    def wait_until(self, condition: Callable[[], object], what: str, pause: float = 0.05) -> None:
        if not poll(condition, PATIENCE_SECONDS, pause):
            raise ClusterError(f"gave up waiting for {what}")

    def write(self, name: str, lines: list[str]) -> None:
        if lines:
            (self.folder / name).write_text("\n".join(lines) + "\n")

    def start(self) -> None:
        situation = self.situation
        self.write("energy.conf", conf_files.energy_conf(situation, str(self.folder)))
        self.write("price.csv", conf_files.price_series() * situation.has_series)
        self.write("topology.conf", conf_files.topology_conf(situation))
        lines = [*OWN_SETTINGS, f"StateSaveLocation={self.state_folder.name}"]
        lines += conf_files.slurm_conf(situation, self.scheduler)
        self.check([CLUSTER_SCRIPT, "set", *lines])
        accounting = ["--accounting"] * (situation.has_qos or situation.has_fair_share)
        self.check([CLUSTER_SCRIPT, "start", *accounting])
        for line in self.check([CLUSTER_SCRIPT, "env"]).splitlines():
            key, _, value = shlex.split(line)[1].partition("=")
            self.environment[key] = value
        if situation.has_qos:
            self.add_qos()
        if situation.has_fair_share:
            self.add_shares()
        if self.scheduler.has_plugin:
            self.wait_until(self.plugin_state, "the plugin's state file")
            self.wait_until(lambda: self.plugin_state()["mode"] != "stopped", "the plugin")
            if (state := self.plugin_state())["mode"] != "planning":
                raise ClusterError(f"the plugin is not planning: {state.get('configuration')}")

    def add_qos(self) -> None:
        for command in QOS_COMMANDS:
            self.check(shlex.split(command))
        self.wait_until(lambda: "urgent" in self.scontrol("show assoc_mgr flags=qos"), "QOS", 0.3)

    def add_shares(self) -> None:
        """Slurm works out the shares when it starts, and then only every few minutes."""
        for command in FAIR_SHARE_COMMANDS:
            self.check(shlex.split(command))
        self.wait_until(lambda: "rich" in self.check(["sshare"]), "the accounts", 0.3)

        def differ() -> bool:
            self.call(["srun", "--account=poor", "--mem=100", "sleep", "2"])
            self.check([CLUSTER_SCRIPT, "stop-controller"])
            self.check([CLUSTER_SCRIPT, "start-controller"])
            words = "sshare --noheader --Users --accounts=rich,poor --format=FairShare".split()
            return poll(lambda: len(set(self.check(words).split())) == 2, 3, 0.3)

        self.wait_until(differ, "fair share")

    def end_clients(self) -> None:
        for client in self.clients:
            client.kill()
            client.wait()
        self.clients = []

    def destroy(self) -> None:
        self.end_clients()
        self.check([CLUSTER_SCRIPT, "stop" if os.environ.get("CLUSTER_KEEP") else "destroy"])
        self.state_folder.cleanup()

    def plugin_state(self) -> dict:
        path = Path(self.state_folder.name, "energy_state.json")
        return json.loads(path.read_text()) if path.exists() else {}

    def scontrol(self, *commands: str) -> str:
        """Runs several commands in one process."""
        return self.check(["scontrol", "--details", "--oneliner"], "\n".join(commands) + "\n")

    def run(self, command: str) -> bool:
        """Runs a command of a scene, and says whether Slurm accepted it."""
        words = shlex.split(re.sub(r"(?<=:)@([\w-]+)", self.id_of, command))
        if words[1:2] == ["reboot"]:
            self.rebooting.append(words[-1])
        if is_interactive(command):
            return self.run_client(words, job_name(command))
        if is_submission(command):
            words.append("--output=/dev/null")
        result = self.call(words, JOB_SCRIPT if is_submission(command) else "")
        self.changed_seconds = time.time()
        if re.search("Unable to contact|timed out|Zero Bytes", result.stderr):
            raise ClusterError(f"{command}: {result.stderr.strip()}")
        return result.returncode == 0

    def id_of(self, name: re.Match[str]) -> str:
        job = self.queue().get(name[1])
        return str(job.id if job else 0)

    def run_client(self, words: list[str], name: str) -> bool:
        """srun and salloc stay until they have their nodes, so they are left running."""
        old = self.queue().get(name)
        words += ["sleep", "3600"] if words[0] == "srun" else ["--no-shell"]
        client = subprocess.Popen(
            words, env=self.environment, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL
        )
        self.clients.append(client)

        def has_submitted() -> bool:
            has_ended, job = client.poll() is not None, self.queue().get(name)
            return has_ended or bool(job and (not old or job.id != old.id))

        self.wait_until(has_submitted, words[0])
        self.changed_seconds = time.time()
        return not client.poll()

    def nodes_that_are(self, flags: str) -> set[str]:
        """Those whose state matches a pattern."""
        text = self.scontrol("show node") if self.situation.saves_power else ""
        return set(re.findall(rf"NodeName=(\S+) .* State=\S*(?:{flags})", text))

    def sleeping_nodes(self) -> set[str]:
        """Once none is waking: Slurm ranks a node anew as it wakes, so seconds would decide."""
        waking = r"POWERING_UP|(?:ALLOCATED|MIXED)\S*POWERED_DOWN"
        self.wait_until(lambda: not self.nodes_that_are(waking), "nodes to wake", 0.3)
        return self.nodes_that_are("POWERED_DOWN")

    def queue(self) -> jobs.Queue:
        """This scene's jobs. Of two with one name, the later counts."""
        listed = jobs.parse(self.scontrol("show job"))
        purged = {name: replace(j, state=State.KILLED, shares={}) for name, j in self.seen.items()}
        self.seen = purged | {job.name: job for job in listed if job.id > self.last_old_id}
        return self.seen

    def has_lost_a_node(self) -> bool:
        """On an overloaded machine a slurmd may answer too late, or fail to launch a job."""
        lines = self.scontrol("show node").splitlines()
        return any(
            re.search(r"NOT_RESPONDING|Reason=(?!test|Reboot)", line)
            and not re.search("POWER|REBOOT", line)
            for line in lines
        )

    def reset(self) -> None:
        """Ends every job, and undoes whatever else a scene has done."""
        self.seen = {}
        if self.rebooting:
            self.call(["scontrol", "cancel_reboot", ",".join(self.rebooting)])
            self.rebooting = []
        self.run(f"scancel --user={os.getuid()}")
        if not poll(self.mend, PATIENCE_SECONDS, 0.2):
            text = self.scontrol("show job", "show node")
            states = re.findall(r"(?:NodeName|JobName|JobState| State)=(\S+)", text)
            raise ClusterError(f"the cluster does not become idle: {' '.join(states)}")
        self.end_clients()
        # The select plugin then forgets the jobs that have run, as one side may have already.
        self.scontrol(f"update PartitionName={self.situation.partitions[0].name} State=UP")

    def mend(self) -> bool:
        """Does what can be done yet towards an idle cluster, and says whether it was one."""
        text = self.scontrol("show job", "show node", "show reservation", "show partition")
        if re.search("JobState=(PENDING|RUNNING|CONFIGURING|SUSPENDED|COMPLETING)", text):
            return False
        self.last_old_id = max([self.last_old_id, *(job.id for job in jobs.parse(text))])
        cures = [cure for line in text.splitlines() for cure in self.cures(line)]
        if cures:
            self.call(["scontrol"], "\n".join(cures) + "\n")
        return not cures

    def cures(self, line: str) -> Iterator[str]:
        fields = dict(re.findall(r"(\w+)=(\S*)", line))
        if line.startswith("ReservationName="):
            yield f"delete ReservationName={fields['ReservationName']}"
        elif line.startswith("PartitionName="):
            name = fields["PartitionName"]
            if all(partition.name != name for partition in self.situation.partitions):
                yield f"delete PartitionName={name}"
            elif fields["State"] != "UP":
                yield f"update PartitionName={name} State=UP"
        elif line.startswith("NodeName="):
            yield from self.node_cures(fields)

    def node_cures(self, fields: dict[str, str]) -> Iterator[str]:
        node = self.situation.node(fields["NodeName"])
        update = f"update NodeName={node.name}"
        flags = set(fields["State"].split("+")) - {"PLANNED"}
        features = ",".join(node.features)
        if fields["ActiveFeatures"].replace("(null)", "") != features:
            yield f"{update} AvailableFeatures={features} ActiveFeatures={features}"
        if flags == ({"IDLE", "POWERED_DOWN"} if node.asleep else {"IDLE"}):
            return
        if "REBOOT_ISSUED" in flags:
            self.check([CLUSTER_SCRIPT, "wake-nodes", node.name])
        if node.asleep and not flags & {"POWERED_DOWN", "POWERING_DOWN", "POWER_DOWN"}:
            yield f"{update} State=POWER_DOWN"  # with _FORCE, backfill may no longer see the node
        elif flags & {"DRAIN", "DOWN"} and "REBOOT_ISSUED" not in flags:
            yield f"{update} State=RESUME"
        else:
            yield f"show node {node.name}"  # it needs only time


@contextmanager
def started(situation: Situation, scheduler: Scheduler) -> Iterator[Cluster]:
    cluster = Cluster(situation, scheduler)
    try:
        cluster.start()
        yield cluster
    except ClusterError as error:
        ending = cluster.folder / "log" / "slurmctld.out"
        lines = ending.read_text(errors="replace").splitlines() if ending.exists() else []
        deaths = [line for line in lines if line.startswith("keeper: ")]
        raise ClusterError("\n".join([str(error), *(lines[-8:] if deaths else [])])) from error
    finally:
        cluster.destroy()
