"""Run the command as ``python -m jcf_tools``."""

import sys

from jcf_tools.cli import main

if __name__ == "__main__":
    sys.exit(main())
