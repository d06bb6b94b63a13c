"""The headless `convoy` command."""

import signal
import sys
import sysconfig
from pathlib import Path

from . import _native


def main() -> int:
    """Runs the command line on the program's arguments, and returns its exit status."""
    # Python's own handler would only take effect after the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = sys.argv[0]
    if Path(script).name == "__main__.py":
        script = str(Path(sysconfig.get_path("scripts")) / "convoy")
    return _native.main([script, *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
