"""What `railbase demo` does once the service listens."""

import signal

from railbase.client import ApiError, Client
from railbase.errors import RailbaseError
from railbase.instance import example
from railbase.options import SolveOptions
from railbase.result import Result
from railbase_cli.plan_text import show_plan
from railbase_cli.running import follow
from railbase_cli.terminal import say
from railbase_cli.watching import handling, live_line


def demonstrate(url: str, key: str | None) -> None:
    """Solve the example on the service at `url`, and print the plan and the addresses to open."""
    say(f"Railbase is at {url}\nSolving the bundled example. The first solve after an install also compiles.\n")
    addresses = {"Workbench": f"{url}/", "API": f"{url}/docs"}
    # The service looks for its stop signals only once this returns, so until then they must break the wait.
    with handling(signal.default_int_handler, signal.SIGINT, signal.SIGTERM), Client(url, key) as client:
        try:
            with live_line() as watch:
                job = follow(client, client.solve("example"), watch)
        except RailbaseError as error:
            advice = " Give it with --key." if isinstance(error, ApiError) and error.status == 401 else ""
            say(f"The example was not solved: {error}{advice}", "yellow", err=True)
        else:
            assert isinstance(job.result, Result)
            show_plan(example(), SolveOptions.model_validate(job.options), job.result)
            # A link cannot carry a key, so with one the way to the report is through the workbench.
            addresses = {"Report": f"{url}/#/runs/{job.id}" if key else f"{url}/jobs/{job.id}/report", **addresses}
    say()
    for name, address in addresses.items():
        say(f"{name:<11} {address}", "bold")
    say("\nStill serving. Ctrl-C stops.")
