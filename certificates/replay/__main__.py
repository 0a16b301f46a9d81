"""The entry point of `python3 certificates/replay`."""

import sys
from pathlib import Path

if __name__ == "__main__":
    # Older interpreters recurse on the C stack, which a deep term would overflow.
    if sys.hexversion < 0x030B0000:
        print("error: replay needs Python 3.11 or later", file=sys.stderr)
        sys.exit(2)

    # Python puts this folder on the path, but the package is found from the one above.
    sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
    from replay.cli import main

    sys.exit(main())
