"""The errors and the warning that users can catch."""


class MaterializeError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(MaterializeError):
    """A file, query or store cannot be used. The message says where, why and what to do."""


class InconsistentError(MaterializeError):
    """The input contradicts itself. The message names the clash."""


class IncompleteError(MaterializeError):
    """An exact result was asked for, and only a sound one can be given."""


class IncompleteWarning(UserWarning):
    """The result is sound, but something that follows may be missing from it."""


def missing_extra(module: str | None, extra: str) -> InputError:
    return InputError(
        f"this needs the package {module}. Install the extra `{extra}` of owl-materialize: "
        f"in a clone, `pip install '.[{extra}]'`."
    )
