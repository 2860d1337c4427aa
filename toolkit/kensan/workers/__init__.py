"""Where tasks run: in this process, in processes of their own, or on a cluster."""

from dataclasses import dataclass

from kensan.errors import KensanError
from kensan.workers.calls import Calls, Lost, Outcomes, Task, outcome_of
from kensan.workers.processes import run_in_processes

__all__ = ["Calls", "Lost", "Workers"]


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    scheduler: str | None = None  # the address of a dask.distributed scheduler, which overrides `jobs`

    def __post_init__(self) -> None:
        if self.jobs < 1:
            raise KensanError(f"The number of jobs must be 1 or more, not {self.jobs}.")
        if self.scheduler is not None and not self.scheduler.strip():
            raise KensanError("The scheduler's address is empty. Write it like tcp://HOST:8786.")

    def run(self, task: Task, calls: Calls, *, apart: bool = True) -> Outcomes:
        """Yield the outcomes as they come. Closing the generator stops the work.

        `apart` keeps a task that crashes from ending this process, at the cost of starting another.
        """
        if self.scheduler is not None:
            from kensan.workers.cluster import run_on_cluster

            return run_on_cluster(task, calls, self.scheduler)
        if apart:
            return run_in_processes(task, calls, self.jobs)
        return ((label, outcome_of(task, arguments)) for label, arguments in calls)
