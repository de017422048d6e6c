"""`python -m materialize`."""

from materialize.cli import main

main()
