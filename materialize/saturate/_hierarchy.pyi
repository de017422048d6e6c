from materialize.owl.normal_form import Class
from materialize.read._quads import Quads
from materialize.saturate._witnesses import Witnesses
from materialize.vocabulary import Term

class Hierarchy:
    """Adds the witnesses that it needs. Ask it only once they are saturated.

    Its triples join distinct named classes. An unsatisfiable class is only below owl:Nothing.
    """

    def __init__(self, witnesses: Witnesses, named: dict[Term, Class]) -> None: ...
    @property
    def classes(self) -> list[Term]: ...
    @property
    def unsatisfiable(self) -> list[Term]: ...
    def with_own_witness(self) -> dict[int, Class]: ...
    def pairs(self, equivalences: bool = False) -> Quads:
        """Every `rdfs:subClassOf`, and on request every `owl:equivalentClass`."""
    def direct(self) -> Quads:
        """`rdfs:subClassOf` to the direct superclasses and the equivalent classes."""
