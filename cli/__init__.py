"""The `troughlab` command."""

from typing import Any

import click

from cli.spelling import spell_on_output
from physics.messages import InputError

COMMANDS = (
    "params",
    "simulate",
    "optics",
    "read",
    "validate",
    "evaluate",
    "compare",
    "fit",
    "sweep",
    "rank",
    "goal",
    "year",
    "report",
    "figure",
    "study",
    "papers",
)
"""Each is the function `command` of the module of that name."""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        found: click.Command = __import__(f"cli.{cmd_name}", fromlist=["command"]).command
        return found

    def main(self, *args: Any, **kwargs: Any) -> Any:
        spell_on_output()
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2)


@click.group(
    cls=_Commands, invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]}
)
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to serve the dashboard on.")
@click.option(
    "--port", type=click.IntRange(0, 65535), help="Port to serve it on.  [default: 8050, or a free one]"
)
@click.option("--no-browser", is_flag=True, help="Do not open a browser.")
@click.version_option(package_name="troughlab")
@click.pass_context
def main(ctx: click.Context, host: str, port: int | None, no_browser: bool) -> None:
    """Simulate a small solar concentrator and compare it with logged tests.

    Without a command, serves the dashboard.
    RIG is a preset (thermosiphon, cpc, elastica, pumped), a rig file or a study.
    """
    if ctx.invoked_subcommand is None:
        from cli.serve import serve

        serve(host, port, open_browser=not no_browser)
