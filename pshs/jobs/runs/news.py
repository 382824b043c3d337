"""Wakes the requests that wait for a run to change, when it changes in this process."""

import threading


class News:
    def __init__(self) -> None:
        self.count, self._changed = 0, threading.Condition()

    def tell(self) -> None:
        with self._changed:
            self.count += 1
            self._changed.notify_all()

    def wait(self, heard: int, seconds: float) -> None:
        """Until `count` has passed `heard`, or for so many seconds."""
        with self._changed:
            self._changed.wait_for(lambda: self.count != heard, seconds)


news = News()
