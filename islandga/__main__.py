"""`python -m islandga`"""

import sys

from islandga.cli import main

sys.exit(main())
