"""The `hwsep` command. Each subcommand is the `command` of the module of its name, imported when it is called."""

from importlib import import_module
from typing import Any

import click

from ..errors import InputError

COMMANDS = (
    *("read", "classify", "review", "report", "apply", "export"),
    *("corpus", "train", "evaluate", "inspect", "demo"),
)


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        return import_module(f".{cmd_name}", __name__).command if cmd_name in COMMANDS else None

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, OSError) as error:
            raise click.ClickException(str(error)) from error


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="ocrd_hwsep")
def main() -> None:
    """Tell handwriting from print on scanned pages.

    \b
    Example:
      hwsep classify scans/ -o result
    """
