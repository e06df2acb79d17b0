"""`python -m colsbm`."""

from colsbm.cli import main

main()
