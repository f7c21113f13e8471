"""`python -m gtrade_cli`, for machines where scripts are not on the path."""

from gtrade_cli.app import main

main()
