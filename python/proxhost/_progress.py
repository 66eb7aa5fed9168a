"""A progress bar that a notebook and a terminal both can show."""

from __future__ import annotations

import re
import sys

WIDTH = 40

# Lines that are shown, and are no cause for a warning.
ROUTINE = r"\d+ runs? to make|Reports are in |`.*` is run again|The reports leave out |note: "


class Bar:
    """Follows the notes of a host that was given ``--log-progress``."""

    def __init__(self, is_shown: bool) -> None:
        self.is_shown = is_shown
        self.is_open = False

    def take_note(self, line: str) -> bool:
        """Whether the line was about progress."""
        if counts := re.fullmatch(r"(\d+)/(\d+) runs", line):
            filled = WIDTH * int(counts[1]) // int(counts[2])
            self.write(f"\r[{'#' * filled:{WIDTH}}] {line}")
            self.is_open = True
        elif re.match(ROUTINE, line):
            self.close()
            self.write(f"{line}\n")
        else:
            return False
        return True

    def close(self) -> None:
        if self.is_open:
            self.write("\n")
        self.is_open = False

    def write(self, text: str) -> None:
        if self.is_shown:
            print(text, end="", file=sys.stderr, flush=True)
