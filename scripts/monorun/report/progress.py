"""Tells on standard error which figure is being drawn."""

import sys

MOST_PLAIN_LINES = 4
CLEAR_LINE = "\r\033[K"


class Progress:
    """One line that is rewritten on a terminal, and a few plain lines in a log."""

    def __init__(self, total: int) -> None:
        self.total = total
        self.is_terminal = sys.stderr.isatty()

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self.is_terminal:
            print(CLEAR_LINE, end="", file=sys.stderr, flush=True)

    def show(self, done: int) -> None:
        line = f"monorun: Drawing figure {done + 1} of {self.total}."
        if self.is_terminal:
            print(CLEAR_LINE + line, end="", file=sys.stderr, flush=True)
        elif done % -(-self.total // MOST_PLAIN_LINES) == 0:
            print(line, file=sys.stderr, flush=True)
