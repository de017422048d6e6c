"""From the normal form to the compact model: the closure, the class hierarchy and the witnesses."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from materialize.owl.axioms import Ontology
    from materialize.read.dataset import Dataset
    from materialize.saturate.model import Model


def saturate(
    dataset: Dataset,
    *,
    logic: str = "horn",
    trivial: bool = False,
    strict: bool = False,
    ontology: Ontology | None = None,
) -> Model:
    # Imported here, so that querying a store does not load the reasoner.
    from materialize.saturate.model import Model

    return Model(dataset, logic=logic, trivial=trivial, strict=strict, ontology=ontology)
