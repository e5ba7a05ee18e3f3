import sys

from gsa_explore.cli import main

if __name__ == "__main__":
    sys.exit(main())
