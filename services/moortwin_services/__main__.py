"""`python -m moortwin_services` is the `moortwin` command."""

from moortwin_services.cli import main

main()
