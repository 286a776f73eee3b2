"""`python -m stacy_neo` is the `stacy` command."""

import sys

from stacy_neo.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
