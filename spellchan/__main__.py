import sys

from spellchan.cli import main

if __name__ == "__main__":
    sys.exit(main())
