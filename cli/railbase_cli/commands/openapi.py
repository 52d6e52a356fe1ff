from typing import BinaryIO

import click


@click.command()
@click.argument("output", type=click.File("wb"), default="-")
def command(output: BinaryIO) -> None:
    """Write the API's OpenAPI document to OUTPUT, or print it."""
    from railbase_api.app import create_app
    from railbase_api.spec import spec_text

    output.write(spec_text(create_app()).encode())
