from railbase_cli.main import main

main(prog_name="railbase")
