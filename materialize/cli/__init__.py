"""The command line: a thin layer that turns flags into calls, and errors into exit statuses."""

import gc
import os
import sys
from enum import IntEnum
from importlib import import_module
from typing import NoReturn

from materialize.cli.arguments import parse
from materialize.cli.terminal import say
from materialize.errors import IncompleteError, InconsistentError, InputError, MaterializeError
from materialize.sql.passwords import hide_passwords


class Status(IntEnum):
    DONE = 0
    REFUTED = 1
    BAD_INPUT = 2
    INCOMPLETE = 3
    FAILED = 4
    INTERRUPTED = 130


_STATUS_OF = {
    InconsistentError: Status.REFUTED,
    InputError: Status.BAD_INPUT,
    IncompleteError: Status.INCOMPLETE,
}


def main() -> NoReturn:
    # A command is one batch of work that ends with the process. Neither a search for cycles nor
    # taking the model apart at the end would free anything worth the time.
    gc.disable()
    if sys.stdout is not None:  # under PYTHONUNBUFFERED, a write could fall short unnoticed
        sys.stdout = open(sys.stdout.fileno(), "w", encoding="utf-8", closefd=False)  # noqa: SIM115
    status = execute(sys.argv[1:])
    os._exit(status)


def execute(arguments: list[str]) -> int:
    """Run one command. A crash has a status of its own, so that it never reads as a verdict."""
    try:
        return _dispatch(arguments)
    except KeyboardInterrupt:
        return Status.INTERRUPTED
    except (BrokenPipeError, SystemExit):  # the second is how Typer reports the first
        return Status.DONE
    except MaterializeError as error:
        say(f"error: {hide_passwords(str(error))}")
        return next((s for kind, s in _STATUS_OF.items() if isinstance(error, kind)), Status.FAILED)
    except MemoryError:
        say("error: out of memory.")
    except OSError as error:
        say(f"error: {f'{error.filename}: ' if error.filename else ''}{error.strerror or error}.")
    except BaseException:  # a panic in Oxigraph is no Exception
        import traceback

        say(f"{traceback.format_exc()}error: this is a fault in materialize. Please report it.")
    return Status.FAILED


def _dispatch(arguments: list[str]) -> int:
    if (flags := parse(arguments)) is None:
        sys.stdout.flush()
        return Status.DONE
    name = flags.command
    from materialize.cli.job import Job

    command = getattr(import_module(f"materialize.cli.{name}"), name)
    with Job(flags) as job:
        return int(command(job, flags) or Status.DONE)
