from materialize.read.owl_syntax.context import Context

class Lexer:
    """Turns functional syntax into tokens for other kernels, which use it through `_lexer.pxd`."""

    def __init__(self, context: Context) -> None: ...
