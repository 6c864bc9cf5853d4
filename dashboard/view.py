"""What every tab of the Solve page draws from."""

from dataclasses import dataclass

from dashboard.controls.question import Question
from dashboard.kit.text import say
from dashboard.runs import Runs
from lcip_core.problem.result import Result


@dataclass(frozen=True)
class View:
    question: Question
    runs: Runs

    @property
    def is_outdated(self) -> bool:
        """Whether the controls have moved on since the runs were started."""
        asked = self.question.instance.fingerprint
        return any(run.instance.fingerprint != asked for run in self.runs.results.values())

    def plan_or_hint(self, use: str) -> Result | None:
        """The best plan, outdated or not. Without one, says what the tab will show once there is."""
        if self.runs.best is None:
            say(f"Once a plan has been found, this tab shows {use}.", "note")
        return self.runs.best
