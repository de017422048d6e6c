"""Whether a conclusion follows from a knowledge base."""

from materialize.entailment.direct import direct_entails
from materialize.entailment.patterns import Ask
from materialize.entailment.premises import ByCases, detached
from materialize.entailment.rdfs import rdfs_entails
from materialize.read import Source, read
from materialize.saturate.model import Model

__all__ = ["entails"]


def entails(model: Model, source: Source, *, ask: Ask, by_cases: ByCases | None = None) -> bool:
    """Whether all that the source says follows, or an `IncompleteError` if that is undecided.

    `ask` answers a SPARQL ASK query over the model, and says why a "no" may be wrong.
    """
    program = model.classification.program
    closure = [program.dataset.quads, model.inferred]  # first, since deriving it may add terms
    premises = detached(program.dataset)
    conclusion = read([source], terms=premises.terms, follow_imports=False)
    if model.clashes:
        return True
    if program.rdfs_only:
        return rdfs_entails(premises, closure, conclusion)
    return direct_entails(premises, closure, conclusion, model, ask, by_cases)
