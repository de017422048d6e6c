"""Brings a saturation up to date with a change of facts, by deleting and deriving again.

The individuals that a retraction puts in doubt are forgotten whole. Their asserted quads are then
loaded again with those that were added, and the ordinary rules do the rest.
"""

from collections import Counter
from collections.abc import Collection, Iterable
from typing import NamedTuple

from materialize import vocabulary as names
from materialize.owl.datatypes import spell, value_of
from materialize.read._quads import Quads
from materialize.saturate.clashes import clashes
from materialize.saturate.classification import Classification
from materialize.saturate.keys import apply_keys
from materialize.update._editor import Editor
from materialize.update._index import Index
from materialize.update.scope import OutOfScopeError, Scope, Triple
from materialize.update.support import Support
from materialize.update.suspects import Premises, Suspects
from materialize.vocabulary import Term

_AXIOMS_SKIPPED = 50
_LEAST_BUDGET = 20_000
_SHARE_OF_DATA = 10
"""Following a fact costs about as much as recomputing this many."""


class Touched(NamedTuple):
    described: set[Term]
    """Each triple of the closure that changed has one of these individuals at an end."""
    promising: set[Term]
    """Those whose promises may have changed."""
    clashes: list[str]


class Maintenance:
    """After an exception, the saturation is in no defined state."""

    def __init__(self, classification: Classification, asserted: Index, *, trivial: bool) -> None:
        self._saturation = saturation = classification.saturation
        self._program = classification.program
        self._individuals = saturation.individuals
        self._asserted = asserted
        self._scope = Scope(classification, asserted, trivial=trivial)
        self.editor = Editor(saturation.individuals)
        self._support = Support(saturation, self.editor, asserted)
        self._premises = Premises(saturation)
        self._retyped: set[Term] = set()
        self._edges: list[tuple[Term, int, Term]] = []

    def follow(self, added: Collection[Triple], removed: Collection[Triple]) -> Touched:
        """The triples are new to all the asserted graphs, or gone from all."""
        budget = _LEAST_BUDGET + len(self._asserted) // _SHARE_OF_DATA
        if len(added) + len(removed) > budget:
            raise OutOfScopeError("it is a large share of the data")
        self._scope.check_change(added, removed)
        self._admit(added)
        pinned = self._pinned()
        self._check_spellings(added, removed, pinned)

        suspects = Suspects(self._saturation, self.editor, self._support, self._premises, pinned)
        doubted = sorted(suspects.of(removed, budget))
        forgotten = self.editor.focus(doubted)
        # No triple starts at a literal, so its edges are looked at from their other ends.
        literals = filter(self._saturation.values.is_literal, doubted)
        self._edges = [(t, *edge) for t in literals for edge in self.editor.neighbours(t)]
        bereft = self.editor.forget(doubted)
        self._saturation.values.forget(forgotten)
        self._retyped = set(forgotten)
        self._restore(forgotten)
        self._load({*added, *self.asserted_about(forgotten)})
        self._saturate(pinned)
        return self._touched([*added, *removed], bereft)

    def asserted_about(self, terms: Iterable[Term]) -> set[Triple]:
        """The triples with one of these individuals at an end."""
        found: set[Triple] = set()
        for term in terms:
            found.update(quad[:3] for quad in self._asserted.outgoing(term))
            found.update(q[:3] for q in self._asserted.incoming(term) if q[1] != names.RDF_TYPE)
        return found

    def _admit(self, added: Iterable[Triple]) -> None:
        """Take in the classes and properties that the ontology has, and the data now first uses."""
        program, form = self._program, self._program.form
        for _, predicate, object in added:
            if predicate == names.RDF_TYPE and object not in form.asserted_types:
                form.asserted_types[object] = form.named[object]
            elif predicate not in program.predicates and (use := program.use_of(predicate)):
                program.predicates[predicate] = use

    def _pinned(self) -> dict[Term, int]:
        """The individuals that witnesses stand for or may depend on, each with its kind.

        A witness never gives up a type, so these must keep theirs.
        """
        saturation, form = self._saturation, self._program.form
        terms = {saturation.anyone, *map(saturation.witnesses.name, saturation.witnesses.copies())}
        terms.update(form.nominals[cls] for cls in form.promised_nominals)
        individuals = self._individuals
        return {individuals.representative(term): individuals.kind(term) for term in terms}

    def _check_spellings(
        self, added: Iterable[Triple], removed: Iterable[Triple], pinned: Collection[Term]
    ) -> None:
        """A value that the ontology promises is spelled as the data first spells it."""
        values, terms = self._saturation.values, self._program.dataset.terms
        promised = {value_of(terms[term]): term for term in pinned if values.is_literal(term)}
        if not promised:
            return
        uses = Counter(object for _, _, object in added)
        new = {o for o, n in uses.items() if not self._has_more_facts(o, n)}
        gone = {o for _, _, o in removed if not self._has_more_facts(o, 0)}
        for literal in filter(values.is_literal, new | gone):
            value = value_of(terms[literal])
            spellings = {
                terms[name] for name in (literal, *self.editor.names(promised.get(value, literal)))
            }
            if value in promised and spellings != {spell(value)}:
                raise OutOfScopeError("it changes the spelling of a promised value")

    def _has_more_facts(self, term: Term, than: int) -> bool:
        """Whether surely more facts than so many have it as their object. Axioms do not count."""
        quads = self._asserted.incoming(term, limit=than + _AXIOMS_SKIPPED)
        return sum(quad[1] not in self._program.structural_predicates for quad in quads) > than

    def _restore(self, forgotten: Collection[Term]) -> None:
        """Tell again what the axioms say of these individuals by name."""
        for term in self._support.given.keys() & forgotten:
            self._individuals.tell(term, self._support.given[term])
        for subject, role, object in self._program.form.relations:
            if subject in self._retyped or object in self._retyped:
                self._individuals.relate(subject, role, object)

    def _load(self, triples: Collection[Triple]) -> None:
        program, values, quads = self._program, self._saturation.values, Quads()
        for triple in sorted(triples):
            quads.add(*triple)
        types = program.form.asserted_types
        self._individuals.load(
            quads,
            {cls: types[cls] for cls in quads.classes() if cls in types},
            program.predicates,
            (),
            has_equality=not program.rdfs_only,
        )
        for literal in sorted({object for _, _, object in triples if values.is_literal(object)}):
            if self.editor.degree(literal):
                values.value(literal)

    def _saturate(self, pinned: dict[Term, int]) -> None:
        """As `Saturation.run`, where all that is not in focus is already at the fixpoint."""
        values, nominals = self._saturation.values, self._saturation.nominals
        kinds_changed = False
        while True:
            self._individuals.saturate(kinds_changed)
            retyped, edges = self.editor.take_news()
            self._retyped.update(retyped)
            self._edges += edges
            if any(self._individuals.kind(term) != kind for term, kind in pinned.items()):
                raise OutOfScopeError("it changes what is known of a nominal")
            self.editor.focus(self._retyped)
            kinds_changed = values.refine_witnesses() | nominals.update_copies()
            if not (kinds_changed or nominals.update_originals() or self._apply_keys()):
                return

    def _apply_keys(self) -> bool:
        """To the individuals with a new type or key value, and those that share a value."""
        program, witnesses = self._program, self._saturation.witnesses
        if not program.form.keys:
            return False
        changed, keyed = set(self._retyped), self._premises.keyed
        for source, label, target in self._edges:
            for end, outward in (source, label), (target, witnesses.inverse(label)):
                if not keyed.isdisjoint(program.roles_of(outward)):
                    changed.add(end)
        self.editor.focus(changed)
        targets, degree = self._individuals.targets, self.editor.degree
        for key in program.form.keys:
            for member in self._individuals.of_kinds(witnesses.with_type(key.cls)):
                columns = [(targets(member, role), role) for role in key.roles]
                values, role = min(columns, key=lambda column: sum(map(degree, column[0])))
                changed.update(*(targets(value, role ^ 1) for value in values))
        self.editor.focus(changed)
        return apply_keys(program, witnesses, self._individuals)

    def _touched(self, triples: Iterable[Triple], bereft: Iterable[Term]) -> Touched:
        editor, is_literal = self.editor, self._saturation.values.is_literal
        pairs = [(source, target) for source, _, target in self._edges]
        pairs += [(s, s if p == names.RDF_TYPE else o) for s, p, o in triples]
        described = {name for name in editor.focus(self._retyped) if not is_literal(name)}
        for pair in pairs:
            if described.isdisjoint(pair) and not all(map(is_literal, pair)):
                lightest = min(pair, key=lambda end: (is_literal(end), self._weight(end)))
                described.update(name for name in editor.names(lightest) if not is_literal(name))

        editor.focus(described | self._retyped)
        found = list(dict.fromkeys(clashes(self._saturation)))
        if not found:
            self._scope.check_result()
        promising = described.union(bereft, *pairs)
        promising.update(other for term in self._retyped for _, other in editor.neighbours(term))
        return Touched(described, promising, found)

    def _weight(self, term: Term) -> int:
        return self._asserted.degree(term) + self.editor.degree(term)
