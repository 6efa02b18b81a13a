import sys

from symrel.cli.main import main

sys.exit(main())
