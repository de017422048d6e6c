"""OWL 2 Manchester syntax, with the rules and general class axioms that the OWL API writes."""

from typing import BinaryIO

from materialize.read.dataset import Dataset
from materialize.read.owl_syntax.context import Context
from materialize.read.owl_syntax.faults import Malformed
from materialize.read.owl_syntax.manchester.frames import Frames
from materialize.read.owl_syntax.manchester.tokens import Tokens


def parse(stream: BinaryIO, name: str, base: str, dataset: Dataset) -> None:
    tokens = Tokens(stream.read().decode())
    context = Context(base, dataset)
    try:
        Frames(tokens, context).read()
    except Malformed as fault:
        raise fault.at(name, tokens.line) from None
    # An undeclared property that nothing marks as a data property may be one in another file.
    context.declare_used(["DataProperty", "AnnotationProperty", "Datatype"])
