"""Parses the command line, with a Typer application that is made from the table of commands."""

from collections.abc import Callable
from inspect import Parameter, Signature
from types import SimpleNamespace
from typing import Annotated, Any, get_origin

import typer

import materialize
from materialize.cli.commands import COMMANDS, QUIET, READING, REASONING, SOURCES, Flag
from materialize.errors import InputError

_STATUSES = [
    "0  done",
    "1  inconsistent, not entailed, or an unsatisfiable class",
    "2  wrong usage or unreadable input",
    "3  possibly incomplete",
    "4  any other failure",
]


class Flags(SimpleNamespace):
    """The `command`, its `sources`, and the value of each flag under its long name."""


def parse(arguments: list[str]) -> Flags | None:
    """None if `--help` or `--version` was all that was asked for. Those print."""
    known = [name for name in arguments[:1] if name in COMMANDS]
    usage = f"See `{' '.join(['materialize', *known])} --help`."
    application = _application(known or list(COMMANDS))
    try:
        flags = application(arguments, "materialize", standalone_mode=False)
    except typer.TyperException as error:
        message = getattr(error, "format_message", error.__str__)()
        raise InputError(f"{message.rstrip('.')}. {usage}") from None
    if not isinstance(flags, Flags):
        return None
    if not getattr(flags, "mapping", None):
        if getattr(flags, "database", None):
            raise InputError(f"--database needs --mapping. {usage}")
        if not flags.sources:
            raise InputError(f"Missing argument {COMMANDS[flags.command].sources}. {usage}")
    return flags


def _application(names: list[str]) -> Callable[..., Any]:
    examples = _block("Examples", [command.examples[0] for command in COMMANDS.values()])
    application = typer.Typer(
        help=materialize.__doc__,
        epilog=f"{examples}\n\n{_block('Exit status', _STATUSES)}",
        context_settings={"help_option_names": ["-h", "--help"]},
        add_completion=False,
        rich_markup_mode=None,
    )
    application.callback()(_before_any_command)
    for name in names:
        command = COMMANDS[name]
        summary = f"{command.summary[0].upper()}{command.summary[1:]}."
        epilog = _block("Examples", command.examples)
        application.command(name, help=summary, short_help=summary, epilog=epilog)(_collector(name))
    return typer.main.get_command(application).main


def _block(title: str, lines: list[str]) -> str:
    return "\n".join([f"\b\n{title}:", *(f"  {line}" for line in lines)])  # \b: not to be wrapped


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"materialize {materialize.__version__}")
        raise typer.Exit


def _before_any_command(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version)
    ] = False,
) -> None:
    pass


def _collector(name: str) -> Callable[..., Flags]:
    """A function with the command's flags as its parameters, which returns them."""
    command = COMMANDS[name]
    flags = [*command.flags, QUIET, *READING, *REASONING]
    sources = typer.Argument(None, metavar=command.sources, help=SOURCES[command.sources])
    parameters = [
        Parameter("sources", Parameter.KEYWORD_ONLY, default=sources, annotation=list[str]),
        *map(_parameter, flags),
    ]

    def collect(**values: Any) -> Flags:
        lists = (p.name for p in parameters if get_origin(p.annotation) is list)
        return Flags(command=name, **values | {key: values[key] or [] for key in lists})

    vars(collect)["__signature__"] = Signature(parameters)
    return collect


def _parameter(flag: Flag) -> Parameter:
    names = flag.names.split()
    key = "syntax" if "--from" in names else names[-1].removeprefix("--").replace("-", "_")
    kind, default = (flag.type, flag.default) if flag.value else (bool, False)
    option = typer.Option(default, *names, metavar=flag.value, help=flag.help, show_default=False)
    return Parameter(key, Parameter.KEYWORD_ONLY, default=option, annotation=kind)
