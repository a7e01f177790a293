"""A process that draws figures, so that a study's last steps use a second core.

It only saves time. A figure that it does not draw is drawn by the caller, who then sees any error.
"""

import subprocess
import sys
from contextlib import suppress
from importlib import import_module
from threading import Lock

from ridepool.base.start_up import shorten_start_up


class Painter:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", __name__]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._busy = Lock()

    def draws(self, name: str) -> bool:
        """Returns once the figure is there, or False if the process is busy or has failed."""
        if not self._busy.acquire(blocking=False):
            return False
        assert self._process.stdin and self._process.stdout
        with suppress(OSError):
            self._process.stdin.write(f"{name}\n".encode())
            self._process.stdin.flush()
            if self._process.stdout.readline() == f"{name}\n".encode():
                self._busy.release()
                return True
        return False

    def stop(self) -> None:
        self._process.kill()
        self._process.communicate()


def _draw_on_request() -> None:
    """Until the input ends, as it does when the study is killed."""
    shorten_start_up()
    import_module("ridepool.figures.study")  # while the study is still simulating
    for name in sys.stdin:
        import_module("ridepool.study.products").draw_figure(name.strip())
        print(name.strip(), flush=True)


if __name__ == "__main__":
    with suppress(Exception, KeyboardInterrupt):  # the study reports both itself
        _draw_on_request()
