"""The classes and properties of which more may follow than the Horn reasoner found."""

from __future__ import annotations

from collections.abc import Iterable

from materialize.cases.bound import Consequences, Specimens
from materialize.cases.bounds import Bounds
from materialize.cases.greedy import greedy_model
from materialize.owl.normal_form import THING, Class
from materialize.saturate.classification import Classification
from materialize.vocabulary import OWL_THING, RDFS_SUB_CLASS_OF, Term

_GREEDY_MODELS = 3


class Gap:
    """At first it holds all that are not known to be empty, each with what is known of it."""

    def __init__(self, horn: Classification, *, trivial: bool) -> None:
        program, hierarchy, witnesses = horn.program, horn.hierarchy, horn.saturation.witnesses

        def named(classes: Iterable[Class]) -> frozenset[Term]:
            return frozenset(filter(None, map(program.named_classes.get, classes)))

        self._names = frozenset(program.ontology.classes)
        self._trivial = trivial
        self.classes = {cls: {cls} for cls in sorted(self._names - set(hierarchy.unsatisfiable))}
        pairs = hierarchy.pairs().pairs([RDFS_SUB_CLASS_OF])[RDFS_SUB_CLASS_OF]
        for sub, sup in zip(*pairs, strict=True):
            if sub in self.classes:
                self.classes[sub].add(sup)
        universal = named(witnesses.types(witnesses.with_seed([THING])))
        self.classes[OWL_THING] = {OWL_THING, *universal}
        self.properties = {
            prop: Consequences(
                frozenset({prop, *map(program.form.roles.name, profile.supers)}),
                *map(named, profile[1:]),
            )
            for prop, profile in horn.profiles.items()
            if not profile.is_empty
        }
        self.possible: dict[Term, frozenset[Term]] = {}
        """At least the subsumers of each class that is known to be satisfiable."""
        self._possible_consequences: dict[Term, Consequences] = {}

    def narrow(self, bounds: Bounds) -> None:
        """By the upper bound, and then by models that choose differently."""
        if bounds.holds:
            self._narrow(bounds.specimens)
        classes, properties = list(self.classes), list(self.properties)
        for rank in range(_GREEDY_MODELS):
            if not (classes or properties):
                return
            model = greedy_model(bounds.lower.program, bounds.split, classes, properties, rank)
            if model:
                self._narrow(model)
            classes, properties = list(self.possible), []

    def _narrow(self, specimens: Specimens) -> None:
        for cls in specimens.nodes.keys() & self.classes.keys():
            if (found := specimens.subsumers(cls)) is not None:
                self.possible[cls] = found & self.possible.get(cls, self._names)
                if self.possible[cls] <= self.classes[cls]:
                    del self.classes[cls], self.possible[cls]
        for prop, known in list(self.properties.items()):
            if (most := specimens.consequences(prop)) is not None:
                before = self._possible_consequences.get(prop, (most.supers, *[self._names] * 2))
                most = Consequences(*map(frozenset.intersection, most, before))
                self._possible_consequences[prop] = most
                if all(map(frozenset.issubset, most, known if self._trivial else known[:1])):
                    del self.properties[prop]
