"""Ways to confirm many axioms at once. Each returns those that it could not confirm."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import fields

from materialize import vocabulary as v
from materialize.entailment.premises import Premises
from materialize.entailment.trees import Tree, just
from materialize.owl import axioms as ax
from materialize.owl.concepts import Concepts
from materialize.owl.normal_form import NOTHING, NormalForm
from materialize.read._quads import Quads
from materialize.read._terms import Terms
from materialize.vocabulary import Term


def not_in_closure(axioms: Sequence[ax.Axiom], closure: Iterable[Quads]) -> list[ax.Axiom]:
    triples = list(map(_triple, axioms))
    missing = {None, *missing_from(closure, filter(None, triples))}
    return [axiom for axiom, triple in zip(axioms, triples, strict=True) if triple in missing]


def missing_from(
    graphs: Iterable[Quads], triples: Iterable[tuple[Term, Term, Term]]
) -> list[tuple[Term, Term, Term]]:
    wanted = Quads()
    for triple in triples:
        wanted.add(*triple)
    for graph in graphs:
        wanted = wanted.triples_not_in(graph)
    return [quad[:3] for quad in wanted]


def _triple(axiom: ax.Axiom) -> tuple[Term, Term, Term] | None:
    match axiom:
        case ax.SubClassOf(int(sub), int(sup)):
            return sub, v.RDFS_SUB_CLASS_OF, sup
        case ax.EquivalentClasses(int(first), int(second)):
            return first, v.OWL_EQUIVALENT_CLASS, second
        case ax.SubPropertyOf(sub, sup) if sub > 0 and sup > 0:
            return sub, v.RDFS_SUB_PROPERTY_OF, sup
        case ax.ClassAssertion(int(cls), individual):
            return individual, v.RDF_TYPE, cls
        case ax.PropertyAssertion(prop, subject, object):
            return subject, prop, object
        case ax.SameIndividual(first, second):
            return first, v.OWL_SAME_AS, second
    return None


def not_stated(axioms: Sequence[ax.Axiom], ontology: ax.Ontology) -> list[ax.Axiom]:
    """What is stated follows, whether or not the reasoner can use it."""
    concepts = Concepts(NormalForm(), ontology.data_properties)

    def key(part: object, variables: dict[ax.Variable, int]) -> Hashable:
        if isinstance(part, ax.Variable):
            return ax.Variable(variables.setdefault(part, len(variables)))
        if isinstance(part, tuple):
            return tuple(key(member, variables) for member in part)
        if isinstance(part, int):
            return part
        if isinstance(part, ax.Filler):
            return ax.And, concepts.of(part)
        assert isinstance(part, ax.Axiom | ax.Atom)
        return type(part).__name__, key(
            tuple(getattr(part, f.name) for f in fields(part)), variables
        )

    kinds = set(map(type, axioms))
    stated = {key(axiom, {}) for axiom in ontology.axioms if type(axiom) in kinds}
    return [axiom for axiom in axioms if key(axiom, {}) not in stated]


def not_classified(axioms: Sequence[ax.Axiom], premises: Premises) -> list[ax.Axiom]:
    """For each C ⊑ D, new names with A ⊑ C and D ⊑ B. One run then finds every A ⊑ B."""
    terms = premises.dataset.terms
    definitions: list[ax.Axiom] = []
    names: dict[int, tuple[Term, Term]] = {}
    for position, axiom in enumerate(axioms):
        if sides := _as_inclusion(axiom, terms):
            sub, sup = names[position] = terms.hidden(), terms.hidden()
            definitions += [ax.SubClassOf(sub, sides[0]), ax.SubClassOf(sides[1], sup)]
    if len(names) < 2:
        return list(axioms)
    saturation = premises.saturation(definitions)
    witnesses, named = saturation.witnesses, saturation.program.form.named
    nodes = {position: witnesses.with_seed([named[sub]]) for position, (sub, _) in names.items()}
    saturation.run()
    confirmed = {
        position
        for position, node in nodes.items()
        if witnesses.has_type(node, named[names[position][1]]) or witnesses.has_type(node, NOTHING)
    }
    return [axiom for position, axiom in enumerate(axioms) if position not in confirmed]


def not_inhabited(trees: Sequence[Tree], premises: Premises) -> list[Tree]:
    """For each tree, a new name for its class. One run then finds those that something has."""
    if len(trees) < 2:
        return list(trees)
    names = [premises.dataset.terms.hidden() for _ in trees]
    saturation = premises.saturation(
        axiom for tree, name in zip(trees, names, strict=True) for axiom in tree.below(name)
    )
    saturation.run()
    witnesses, named = saturation.witnesses, saturation.program.form.named
    kinds = saturation.individuals.kinds()
    met = set().union(*map(witnesses.types, {*kinds, *witnesses.descendants(kinds)}))
    return [tree for tree, name in zip(trees, names, strict=True) if named[name] not in met]


def _as_inclusion(
    axiom: ax.Axiom, terms: Terms
) -> tuple[ax.ClassExpression, ax.ClassExpression] | None:
    match axiom:
        case ax.SubClassOf(sub, sup):
            return sub, sup
        case ax.ClassAssertion(cls, individual):
            return ax.OneOf((individual,)), cls
        case ax.PropertyAssertion(prop, subject, object):
            return ax.OneOf((subject,)), ax.Some(prop, just(object, terms))
        case ax.DifferentIndividuals((first, second)):
            return ax.And((ax.OneOf((first,)), ax.OneOf((second,)))), v.OWL_NOTHING
    return None
