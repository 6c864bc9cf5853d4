"""`python -m lcip_core` is the same as `lcip`."""

from lcip_core.cli import main

main()
