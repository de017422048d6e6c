"""From axioms to the normal form."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count

from materialize import vocabulary as names
from materialize.owl import axioms as owl
from materialize.owl.automata import Automata
from materialize.owl.concepts import Concepts
from materialize.owl.normal_form import (
    ANY,
    LITERAL,
    NOTHING,
    THING,
    Class,
    Comparison,
    Key,
    Membership,
    NormalForm,
    Proviso,
    Relation,
    RuleAtom,
    SafeRule,
)
from materialize.owl.paths import binary_joins, loops_as_conjunctions, unfold_lifts
from materialize.owl.polarity import Definitions
from materialize.owl.roles import Chain, Role
from materialize.read._terms import Terms

NEEDS_CASES = "it needs reasoning by cases, so only its Horn part was used"
NOT_SIMPLE = "it restricts a transitive or chained property, and that reaches unnamed individuals"
COUNTS_LOOPS = "it counts a property that an unnamed individual may have to itself"
TOP_DATA = "owl:topDataProperty can only be a super-property"

_TOP = (names.OWL_TOP_OBJECT_PROPERTY, names.OWL_TOP_DATA_PROPERTY)
_BOTTOM = (names.OWL_BOTTOM_OBJECT_PROPERTY, names.OWL_BOTTOM_DATA_PROPERTY)


def normalise(
    ontology: owl.Ontology, terms: Terms, *, rdfs_only: bool = False
) -> tuple[NormalForm, Automata]:
    """With `rdfs_only`, OWL's built-in classes and properties are names like any other."""
    normaliser = _Normaliser(ontology, terms, rdfs_only)
    form = normaliser.form
    normaliser.add_all(ontology.axioms)
    for bottom in () if rdfs_only else _BOTTOM:
        normaliser.add(owl.Domain(bottom, names.OWL_NOTHING))
    for term, expression in ontology.asserted_types.items():
        normaliser.add_asserted_type(term, expression)
        form.class_counts.append(form.class_count)
    return form, normaliser.finish()


def _is_plain(sub: owl.Filler, sup: owl.Filler) -> bool:
    """Whether this is A ⊑ B or A ⊑ ∃r.B: most of a large ontology, and in normal form already."""
    filler = sup.filler if type(sup) is owl.Some else sup
    return type(sub) is int and type(filler) is int and filler != names.OWL_NOTHING


class _Normaliser:
    def __init__(self, ontology: owl.Ontology, terms: Terms, rdfs_only: bool) -> None:
        self.form = form = NormalForm()
        form.named = dict(zip(ontology.classes, count(form.class_count)))
        form.class_count += len(ontology.classes)
        if not rdfs_only:
            form.named |= {names.OWL_THING: THING, names.OWL_NOTHING: NOTHING}
        self._top = () if rdfs_only else _TOP
        self._terms = terms
        self._concepts = Concepts(form, ontology.data_properties)
        self._definitions = Definitions(form, self._concepts)
        self._role = form.roles.role

    def add_all(self, axioms: Iterable[owl.Axiom]) -> None:
        form, of, right = self.form, self._concepts.of, self._definitions.right
        form.class_counts.append(form.class_count)
        for axiom in axioms:
            if type(axiom) is owl.SubClassOf and _is_plain(axiom.sub, axiom.sup):
                form.subsumptions.append((of(axiom.sub), right(of(axiom.sup))))
            else:
                self.add(axiom)
            form.class_counts.append(form.class_count)

    def add(self, axiom: owl.Axiom) -> None:
        of, role, form = self._concepts.of, self._role, self.form
        self._definitions.axiom = axiom
        exact = True
        match axiom:
            case owl.SubClassOf():
                exact = self._include(of(axiom.sub), of(axiom.sup))
            case owl.EquivalentClasses():
                first, second = of(axiom.first), of(axiom.second)
                exact = self._include(first, second) & self._include(second, first)
            case owl.DisjointClasses(operands):
                exact = self._separate([of(operand) for operand in operands])
            case owl.Domain(prop, cls):
                exact = self._constrain_source(role(prop), of(cls))
            case owl.Range(prop, filler):
                exact = self._constrain_source(role(-prop), of(filler))
            case owl.HasKey(cls, properties):
                exact = self._concepts.is_horn_left(of(cls))
                owner = self._definitions.left(of(cls))
                form.keys.append(Key(owner, tuple(map(role, properties)), axiom))
            case owl.Rule():
                exact = self._add_rule(axiom)
            case owl.ClassAssertion(cls, individual):
                exact = self._concepts.is_horn_right(of(cls))
                form.memberships.append((individual, self._definitions.right(of(cls))))
            case _:
                self._add_horn(axiom)
        if not exact:
            form.unused.append((axiom, NEEDS_CASES))

    def add_asserted_type(self, term: names.Term, expression: owl.ClassExpression) -> None:
        self._definitions.axiom = axiom = owl.ClassAssertion(expression, names.NO_TERM)
        concept = self._concepts.of(expression)
        self.form.asserted_types[term] = self._definitions.right(concept)
        if not self._concepts.is_horn_right(concept):
            self.form.unused.append((axiom, NEEDS_CASES))

    def _add_horn(self, axiom: owl.Axiom) -> None:
        concepts, role, form = self._concepts, self._role, self.form
        match axiom:
            case owl.SubPropertyOf(sub, sup):
                self._include_roles((sub,), sup)
            case owl.EquivalentProperties(first, second):
                self._include_roles((first,), second)
                self._include_roles((second,), first)
            case owl.PropertyChain(chain, sup):
                self._include_roles(chain, sup)
            case owl.Transitive(prop):
                self._include_roles((prop, prop), prop)
            case owl.Symmetric(prop):
                self._include_roles((-prop,), prop)
            case owl.DisjointProperties(operands):
                self._separate_roles(operands)
            case owl.Asymmetric(prop):
                self._separate_roles((prop, -prop))
            case owl.Functional(prop):
                self._definitions.at_most_one(ANY, role(prop), THING)
            case owl.Reflexive(prop):
                self._include(THING, concepts.has_self(role(prop)))
            case owl.Irreflexive(prop):
                self._include(concepts.has_self(role(prop)), NOTHING)
            case owl.PropertyAssertion(prop, subject, object):
                form.relations.append((subject, role(prop), object))
            case owl.SameIndividual(first, second):
                self._include(concepts.nominal(first), concepts.nominal(second))
            case owl.DifferentIndividuals(individuals):
                self._separate(list(map(concepts.nominal, individuals)))
            case owl.NegativeAssertion(prop, subject, object):
                is_literal = self._terms[object].startswith('"')
                value = (
                    concepts.data(owl.DataOneOf((object,)))
                    if is_literal
                    else concepts.nominal(object)
                )
                denied = concepts.nominal(subject), concepts.some(role(prop), value)
                self._include(concepts.all_of(denied), NOTHING)

    # Each of these says whether it used all of what it was given.

    def _include(self, sub: Class, sup: Class) -> bool:
        concepts, definitions = self._concepts, self._definitions
        definitions.imply(definitions.left(sub), sup)
        if concepts.is_horn_left(sub):
            return concepts.is_horn_right(sup)
        # The axiom can still be Horn as a whole, as ¬A ⊑ ¬B is.
        clause = concepts.any_of((concepts.complement(sub), sup))
        if exact := concepts.is_horn_right(clause):
            definitions.imply(THING, clause)
        return exact

    def _separate(self, concepts: list[Class]) -> bool:
        exact = all(map(self._concepts.is_horn_left, concepts))
        if not exact and len(concepts) == 2:
            return self._include(self._concepts.all_of(concepts), NOTHING)
        group = tuple(map(self._definitions.left, concepts))
        self.form.disjoint_classes[group] = self._definitions.axiom
        return exact

    def _constrain_source(self, role: Role, concept: Class) -> bool:
        if concept == NOTHING:  # through a class of its own, by which a clash finds this axiom
            concept = self.form.new_class()
            self._definitions.imply(concept, NOTHING)
        if concept not in (THING, LITERAL):
            self.form.lifts.append((role, ANY, self._definitions.right(concept)))
        return self._concepts.is_horn_right(concept)

    def _add_rule(self, rule: owl.Rule) -> bool:
        concepts, definitions = self._concepts, self._definitions
        exact = True

        def compiled(atom: owl.Atom, in_body: bool) -> RuleAtom:
            nonlocal exact
            match atom:
                case owl.ClassAtom(filler, argument):
                    concept = concepts.of(filler)
                    exact &= (concepts.is_horn_left if in_body else concepts.is_horn_right)(concept)
                    cls = (definitions.left if in_body else definitions.right)(concept)
                    return Membership(cls, argument)
                case owl.PropertyAtom(names.OWL_SAME_AS | names.OWL_DIFFERENT_FROM):
                    return Comparison(atom.property == names.OWL_SAME_AS, atom.subject, atom.object)
                case owl.PropertyAtom(prop, subject, object):
                    return Relation(self._role(prop), subject, object)
            return atom

        body = tuple(compiled(atom, True) for atom in rule.body)
        head = tuple(compiled(atom, False) for atom in rule.head)
        self.form.rules.append(SafeRule(body, head, rule))
        return exact

    def _include_roles(self, body: tuple[owl.Property, ...], head: owl.Property) -> None:
        if abs(head) not in self._top and body:
            self._add_chain((tuple(map(self._role, body)), self._role(head)))

    def _add_chain(self, chain: Chain) -> None:
        self.form.roles.include(*chain)
        if len(chain[0]) > 1:
            self.form.chains[chain] = self._definitions.axiom

    def _separate_roles(self, properties: Iterable[owl.Property]) -> None:
        group, axiom = tuple(map(self._role, properties)), self._definitions.axiom
        self.form.disjoint_roles[group] = axiom
        self._definitions.restricted += [(role, axiom) for role in group]

    # What has to wait for the whole role hierarchy

    def finish(self) -> Automata:
        form = self.form
        unwritten = self._define_top_properties() if self._top else None
        automata = Automata(form.roles)
        joins = {chain: binary_joins(form, chain) for chain in form.chains if chain != unwritten}
        form.joins = [join for parts in joins.values() for join in parts]
        self._pair_existentials()
        composed = form.roles.ingredients(
            unfold_lifts(form, automata, exact=self._definitions.recognised)
        )
        form.compositions = [
            join
            for (_, head), parts in joins.items()
            if head in composed or head ^ 1 in composed
            for join in parts
        ]
        implying = self._definitions.implying
        loops = {role for cls, role in form.selves.items() if cls in implying}
        loops_as_conjunctions(form, self._concepts, loops)
        self._add_provisos(loops)
        return automata

    def _define_top_properties(self) -> Chain | None:
        """Everything has a u-edge to one hub, and u ∘ u⁻ is the universal property.

        Returns that chain if no rule reads its n² edges between individuals.
        """
        form, roles = self.form, self.form.roles
        if names.OWL_TOP_DATA_PROPERTY in roles.named:
            top_data = owl.Domain(names.OWL_TOP_DATA_PROPERTY, names.OWL_THING)
            form.unused.append((top_data, TOP_DATA))
        if (top := roles.named.get(names.OWL_TOP_OBJECT_PROPERTY)) is None:
            return None
        read = {role for body, _ in form.chains for role in body}
        read |= {role for key in form.keys for role in key.roles}
        read |= {role for rule in form.rules for role in rule.roles()}
        spoke, hub = roles.new_role(), self._concepts.nominal(self._terms.hidden())
        self._definitions.axiom = owl.Domain(names.OWL_TOP_OBJECT_PROPERTY, names.OWL_THING)
        self._include(THING, self._concepts.some(spoke, hub))
        self._include(THING, self._concepts.has_self(top))
        chain = (spoke, spoke ^ 1), top
        self._add_chain(chain)
        return chain if len(roles.above(top)) == 1 and read.isdisjoint((top, top ^ 1)) else None

    def _pair_existentials(self) -> None:
        """Whatever is recognised as an ∃r.B needs no further witness for it.

        Not so if a composite role is involved: such a class can keep itself alive on a cycle of
        individuals, once their witnesses are left out of the store.
        """
        composite, shapes = self.form.roles.composite, self._concepts.shapes
        implying = self._definitions.implying
        recursive: set[Class] = set()
        for concept in self._definitions.recognised:
            shape = shapes[concept]
            if shape[0] == "some":
                if shape[1] in composite or shape[2] in recursive:
                    recursive.add(concept)
                elif concept in implying:
                    self.form.fulfilled_by[implying[concept]] = concept
            elif shape[0] in ("and", "or") and not recursive.isdisjoint(shape[1:]):
                recursive.add(concept)

    def _add_provisos(self, loops: set[Role]) -> None:
        form, roles = self.form, self.form.roles
        counted = {bound.role for bound in form.at_most_one}
        looping = {sup for role in loops for sup in roles.above(role) | roles.above(role ^ 1)}
        for role, axiom in self._definitions.restricted:
            if role in roles.composite:
                form.provisos.append(Proviso(roles.ingredients([role]), axiom, NOT_SIMPLE))
            elif role in counted and role in looping:
                form.provisos.append(Proviso({role}, axiom, COUNTS_LOOPS))
