"""Starts rarefy-plot."""

import signal
import sys

if __name__ == "__main__":
    # Before the slow imports: Ctrl-C ends the program like any other, with no traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    from .command import main
    sys.exit(main())
