"""One module per command, named after it, each defining `command`. `railbase_cli.main` lists them.

`railbase --help` imports them all, so they import anything slow inside their functions.
"""
