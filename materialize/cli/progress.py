"""A progress bar on standard error, for work that is long enough to need one."""

import threading
from pathlib import PurePath

from materialize.cli.terminal import one_line

_PATIENCE = 0.5
_REFRESH = 0.1
_ACTIVITIES = {
    "read": "reading",
    "reason": "reasoning",
    "closure": "collecting the closure",
    "store": "filling the store",
    "write": "writing",
}


class ProgressBar:
    """Call it with what is being done and how far that is. A short run never imports rich."""

    def __init__(self) -> None:
        self._latest: tuple[str, int, int | None] = ("", 0, None)
        self._stopped = threading.Event()
        self._thread: threading.Thread | None = None

    def __call__(self, activity: str, done: int, total: int | None) -> None:
        self._latest = (activity, done, total)
        if self._thread is None:
            self._stopped.clear()
            self._thread = threading.Thread(target=self._draw, daemon=True)
            self._thread.start()

    def hide(self) -> None:
        """Clear the bar from the screen, until the next call."""
        if self._thread is not None:
            self._stopped.set()
            self._thread.join()
            self._thread = None

    def _draw(self) -> None:
        if self._stopped.wait(_PATIENCE):
            return
        from rich import progress
        from rich.console import Console

        with progress.Progress(
            progress.SpinnerColumn(),
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.TaskProgressColumn(),
            progress.TimeElapsedColumn(),
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as display:
            display.console.show_cursor()  # or a killed run would leave it hidden
            display.add_task("")
            (task,) = display.tasks
            while not self._stopped.is_set():
                activity, task.completed, task.total = self._latest
                task.description = _ACTIVITIES.get(activity) or one_line(PurePath(activity).name)
                task.finished_time = None
                display.refresh()
                self._stopped.wait(_REFRESH)
