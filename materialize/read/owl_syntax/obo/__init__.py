"""The OBO flat file format, versions 1.0 to 1.4, mapped to OWL as the OWL API maps it.

Instance stanzas, which the OWL API skips, are mapped as the OBO 1.4 specification has it.
"""

from typing import BinaryIO

from materialize.read.dataset import Dataset
from materialize.read.owl_syntax.context import Context
from materialize.read.owl_syntax.faults import Malformed
from materialize.read.owl_syntax.obo.stanzas import read_stanzas
from materialize.read.owl_syntax.obo.translation import Translation


def parse(stream: BinaryIO, name: str, base: str, dataset: Dataset) -> None:
    header, *stanzas = read_stanzas(stream.read().decode(), name)
    context = Context(base, dataset)
    translation = Translation(header, context)
    try:
        translation.write(stanzas)
    except Malformed as fault:
        raise fault.at(name, translation.line) from None
    context.declare_used()
