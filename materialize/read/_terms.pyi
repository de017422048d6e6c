from typing import Final

from materialize.vocabulary import Term

IRI: Final = 1
BLANK: Final = 2
STRING: Final = 3
"""A literal with no datatype in its spelling: an xsd:string, or text with a language tag."""
TYPED: Final = 4
"""Any other literal."""
TRIPLE: Final = 5
HIDDEN: Final = 6
"""An individual that the reasoner made up. It is never written."""

class Terms:
    """Numbers RDF terms densely, by their canonical N-Triples spelling."""

    def __len__(self) -> int: ...
    def __getitem__(self, term: Term) -> str: ...
    def intern(self, spelling: str) -> Term: ...
    def find(self, spelling: str) -> Term:
        """The term with this spelling, or `NO_TERM`."""
    def blank(self) -> Term:
        """A blank node that differs from every other."""
    def hidden(self) -> Term:
        """A new term of the kind `HIDDEN`."""
    def kind(self, term: Term) -> int: ...
    def kinds(self) -> bytes:
        """The kind of every term so far."""
    def of_kind(self, kind: int) -> list[Term]: ...
