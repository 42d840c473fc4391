"""The `eland` command."""

import signal
import sys

from ._native import command


def main() -> None:
    # Python's handler only sets a flag, which the command would never look at.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(command(["eland", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
