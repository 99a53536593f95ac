"""Tells how far a sweep has come."""

import sys
import time

from .point import Point


class Progress:
    """A line for each point that ends, and on a terminal a bar below them."""

    WIDTH = 30

    def __init__(self, total: int, done: int, quiet: bool) -> None:
        self.total, self.done, self.quiet = total, done, quiet
        self._earlier = done
        self._start = time.monotonic()
        self._has_bar = sys.stdout.isatty() and not quiet

    def say(self, text: str) -> None:
        if not self.quiet:
            print("\r\033[K" * self._has_bar + text, flush=True)

    def draw(self) -> None:
        if not self._has_bar:
            return
        left = ""
        if self.done > self._earlier:
            each = (time.monotonic() - self._start) / (self.done - self._earlier)
            minutes, seconds = divmod(round(each * (self.total - self.done)), 60)
            left = f", about {minutes}:{seconds:02} left"
        bar = "#" * (self.WIDTH * self.done // self.total)
        print(f"[{bar:{self.WIDTH}}] {self.done} of {self.total}{left}", end="", flush=True)

    def note(self, point: Point) -> None:
        record = point.read_record()
        self.done += record["status"] != "stopped"
        count = f"{self.done}/{self.total}"
        self.say(f"{count:<10}{point.title}: {record['status']} in {record['seconds']:.1f} s")
        self.draw()
