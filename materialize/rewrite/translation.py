"""The rules of a saturated normal form, between individuals."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from materialize.owl import axioms as owl
from materialize.owl import normal_form as normal
from materialize.owl.datatypes import value_of, value_space
from materialize.owl.normal_form import Comparison, Membership, Relation, RuleAtom, SafeRule
from materialize.query.syntax import Variable
from materialize.read._terms import IRI, STRING, TYPED
from materialize.rewrite.contexts import Contexts
from materialize.rewrite.datalog import (
    CONFLICT,
    DIFFERENT_FROM,
    NOTHING,
    SAME_AS,
    Argument,
    Atom,
    Rule,
    X,
    Y,
    Z,
)
from materialize.rewrite.signature import Signature

_CLASH = Atom(NOTHING, (X,))


def translate(signature: Signature, contexts: Contexts) -> Iterator[Rule]:
    yield from _class_rules(signature)
    yield from _role_rules(signature)
    yield from _witness_rules(signature, contexts)
    yield from _equality_rules(signature)
    yield from _facts(signature)
    for rule in signature.form.rules:
        if not any(isinstance(atom, owl.BuiltinAtom) for atom in rule.body + rule.head):
            yield from _safe_rules(signature, rule)


def _class_rules(signature: Signature) -> Iterator[Rule]:
    form, member, edge, rule = signature.form, signature.member, signature.edge, signature.rule
    for sub, sup in form.subsumptions:
        clash = form.origins.get(sub) if sup == normal.NOTHING else None
        yield rule(member(sup), [member(sub)], clash)
    for pair, head in form.conjunctions.items():
        yield rule(member(head), map(member, pair), signature.origin(head, *pair))
    for role, filler, head in form.lifts:
        origin = None
        if filler != normal.ANY:  # the restriction was numbered after its filler
            younger, older = max(filler, head), min(filler, head)
            origin = signature.origin(younger, older) or signature.chain_origin(role)
        yield rule(member(head), [edge(role, X, Y), member(filler, Y)], origin)
    for cls, role in form.selves.items():
        yield rule(edge(role, X, X), [member(cls)], signature.origin(cls))
        yield rule(member(cls), [edge(role, X, X)], signature.origin(cls))


def _role_rules(signature: Signature) -> Iterator[Rule]:
    form, edge, rule = signature.form, signature.edge, signature.rule
    for role in range(0, len(form.roles), 2):
        for sup in sorted(form.roles.above(role) - {role}):
            yield rule(edge(sup, X, Y), [edge(role, X, Y)])
    for (body, head), axiom in form.chains.items():
        if form.roles.name(body[0]):  # the chain that defines the top property has none
            nodes = [X, *(Variable(f"y{n}") for n in range(1, len(body) - 1)), Y, Z]
            yield rule(edge(head, X, Z), map(edge, body, nodes, nodes[1:]), axiom)
    for group, axiom in form.disjoint_roles.items():
        for first, second in combinations(group, 2):
            yield rule(_CLASH, [edge(first, X, Y), edge(second, X, Y)], axiom)


def _witness_rules(signature: Signature, contexts: Contexts) -> Iterator[Rule]:
    """What is left of the existential restrictions."""
    member, edge, rule = signature.member, signature.edge, signature.rule
    for (context, head), conditions in contexts.implied.items():
        for condition in conditions:
            body = context.owner, *sorted(condition)
            yield rule(member(head), map(member, body), signature.origin(*reversed(body), head))
    for (context, bound), conditions in contexts.counted.items():
        _, role, filler, axiom = signature.form.at_most_one[bound]
        for condition in conditions:
            classes = context.owner, *sorted(condition)
            atoms = [*map(member, classes), edge(role, X, Y), member(filler, Y)]
            yield rule(member(context.filler, Y), atoms, axiom)
            if context.role not in signature.form.roles.above(role):
                yield rule(edge(context.role, X, Y), atoms, axiom)
    for context in contexts.all:
        if value := signature.constant(context.filler):
            origin = signature.origin(context.owner)
            yield rule(edge(context.role, X, value), [member(context.owner)], origin)


def _equality_rules(signature: Signature) -> Iterator[Rule]:
    form, member, edge, rule = signature.form, signature.member, signature.edge, signature.rule
    for owner, role, filler, axiom in form.at_most_one:
        head = Atom(CONFLICT if signature.is_data(role) else SAME_AS, (Y, Z))
        edges = edge(role, X, Y), edge(role, X, Z)
        yield rule(head, [*edges, member(owner), member(filler, Y), member(filler, Z)], axiom)
    for cls, roles, axiom in form.keys:
        shared = [edge(r, each, Variable(f"v{n}")) for n, r in enumerate(roles) for each in (X, Y)]
        yield rule(Atom(SAME_AS, (X, Y)), [*shared, member(cls), member(cls, Y)], axiom)
    # The filler of an existential is reached through the rule for its edge.
    derived = {head for *_, head in (*form.subsumptions, *form.lifts, *form.memberships)}
    derived.update(form.asserted_types.values())
    derived.update(a.cls for r in form.rules for a in r.head if isinstance(a, Membership))
    derived.update(filler for *_, filler in form.existentials if form.at_most_one)
    for cls in sorted(form.promised_nominals & derived):
        if individual := signature.constant(cls):
            yield rule(Atom(SAME_AS, (X, individual)), [member(cls)], signature.origin(cls))


def _facts(signature: Signature) -> Iterator[Rule]:
    """The facts that no plain triple of the data states."""
    form, terms, member = signature.form, signature.terms, signature.member
    for cls in form.nominals:
        if individual := signature.constant(cls):
            yield Rule(member(cls, individual), ())
    for term, cls in form.memberships:
        yield Rule(member(cls, terms[term]), ())
    for subject, role, object in form.relations:
        yield Rule(signature.edge(role, terms[subject], terms[object]), ())
    complex_types = [t for t, cls in form.asserted_types.items() if form.named.get(t) != cls]
    for term, instances in signature.program.dataset.quads.instances(complex_types).items():
        cls = form.asserted_types[term]
        if terms.kind(term) == IRI:
            yield Rule(member(cls), (Atom(terms[term], (X,)),))
        else:
            yield from (Rule(member(cls, terms[instance]), ()) for instance in instances)
    literals = [*terms.of_kind(STRING), *terms.of_kind(TYPED)] if form.tested_ranges else []
    values = {terms[literal]: value_of(terms[literal]) for literal in literals}
    for cls in sorted(form.tested_ranges):
        space = value_space(form.data_ranges[cls], terms)
        yield from (Rule(member(cls, text), ()) for text in values if space.contains(values[text]))


def _safe_rules(signature: Signature, rule: SafeRule) -> Iterator[Rule]:
    numbered: dict[owl.Variable, Argument] = {}

    def term(argument: owl.Argument) -> Argument:
        if isinstance(argument, owl.Variable):
            return numbered.setdefault(argument, Variable(f"v{len(numbered)}"))
        return signature.terms[argument]

    def atom(each: RuleAtom) -> Atom:
        if isinstance(each, Membership):
            return signature.member(each.cls, term(each.argument))
        if isinstance(each, Relation):
            return signature.edge(each.role, term(each.subject), term(each.object))
        assert isinstance(each, Comparison)
        return Atom(SAME_AS if each.same else DIFFERENT_FROM, (term(each.first), term(each.second)))

    body = list(map(atom, rule.body))
    heads = list(map(atom, rule.head)) or [Atom(NOTHING, each.arguments[:1]) for each in body[:1]]
    for position in range(len(body)):  # equal individuals have the same facts, so one name serves
        if body[position].key == (SAME_AS, 2):
            lost, kept = sorted(body[position].arguments, key=lambda term: isinstance(term, str))
            if isinstance(lost, Variable):
                body[position] = signature.member(normal.THING, kept)
                body, heads = ([a.substitute({lost: kept}) for a in part] for part in (body, heads))
    return (signature.rule(head, body, rule.origin) for head in heads)
