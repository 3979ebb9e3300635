"""When each scheduler has run, read from slurmctld's log so that it costs no process."""

from datetime import datetime
from pathlib import Path


class ControllerLog:
    """Each time is that of the latest such line, in seconds since the epoch."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.offset = 0
        self.main_loop_seconds = 0.0
        self.backfill_seconds = 0.0
        self.start_seconds = 0.0
        # Of a start by backfill, the time at which the main loop had last run.
        self.backfill_starts: list[float] = []

    def read(self) -> "ControllerLog":
        if self.path.stat().st_size > self.offset:
            with self.path.open("rb") as file:
                file.seek(self.offset)
                text = file.read()
            whole = text[: text.rfind(b"\n") + 1]
            self.offset += len(whole)
            for line in whole.decode(errors="replace").splitlines():
                self.note(line)
        return self

    def note(self, line: str) -> None:
        if "Running job scheduler" in line:
            self.main_loop_seconds = stamp(line)
        elif "backfill" in line and line.endswith(": beginning"):
            self.backfill_seconds = stamp(line)
        elif "sched: Allocate JobId" in line:
            self.start_seconds = stamp(line)
        elif "backfill" in line and ": Started JobId" in line:
            self.start_seconds = stamp(line)
            self.backfill_starts.append(self.main_loop_seconds)


def stamp(line: str) -> float:
    return datetime.fromisoformat(line[1 : line.index("]")]).timestamp()
