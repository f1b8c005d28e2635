"""From decisions, several a second, to single commands."""

from collections.abc import Sequence
from typing import Any

from .._utils._checks import listing

REST = "rest"


class Trigger:
    """Give a task once, when ``n_steps`` more decisions have repeated it."""

    def __init__(self, n_steps: int, rest: Any) -> None:
        self._n_steps, self._rest = n_steps, rest
        self.release()

    def release(self) -> None:
        """Start anew, as when a task lets go."""
        self._task, self._held = None, 0

    def __call__(self, task: Any) -> Any:
        self._held = self._held + 1 if task == self._task else 0
        self._task = task
        return task if self._held == self._n_steps and task != self._rest else None


def find_rest(tasks: Sequence[Any], rest: Any = REST) -> Any:
    """Give the task that stands for rest, or None. Only the default may be absent."""
    if rest is None:
        return None
    found = [task for task in tasks if str(task) == str(rest)] or [
        task for task in tasks if str(task).lower() == str(rest).lower()
    ]
    if not found and rest != REST:
        raise ValueError(
            f"rest must be one of the tasks, {listing(map(str, tasks))}, got {rest!r}."
        )
    return found[0] if found else None


def no_rest_note(tasks: Sequence[Any], rest: Any = REST) -> str | None:
    """Give the words for a decoder that knows no rest, or None if it knows one."""
    if find_rest(tasks, rest) is not None:
        return None
    return (
        f"A decoder of {listing(map(str, tasks))} knows no rest: it chooses one of "
        "them even while the person does nothing. To steer with it, record and train "
        "a task named rest too, or name the task that means rest with --rest."
    )
