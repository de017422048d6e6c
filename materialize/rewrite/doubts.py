"""The axioms that Datalog over the named individuals does not capture in full."""

from __future__ import annotations

import math
from collections.abc import Iterator

from materialize import vocabulary as names
from materialize.owl import axioms as owl
from materialize.owl.axioms import Axiom
from materialize.owl.datatypes import value_space
from materialize.owl.datatypes.spaces import meet
from materialize.owl.normal_form import Comparison
from materialize.read._terms import STRING
from materialize.rewrite.contexts import Contexts
from materialize.rewrite.signature import Signature
from materialize.saturate.saturation import IRREGULAR

DETOUR = "a path of its chain can leave the named individuals and come back"
TOO_MANY_CONDITIONS = "its consequences depend on too many combinations of classes to list them all"
NOMINAL = "it can relate an unnamed individual to a named one or to a literal"
DATA_RANGE = "its data range was tested only on the literals of the input, as they are spelled"
FEW_VALUES = "the value that it promises is one of a few, or of none, which no rule tries"
BY_SPELLING = "it compares literals, which rules can do only by their spelling"
BUILT_IN = "it has a built-in"
DIFFERENCE = "it asks whether individuals differ, which is read only from owl:differentFrom"
TOP = "it would relate every two individuals"
REFLECTIVE = "it makes derived triples into axioms"


def doubts(signature: Signature, contexts: Contexts) -> Iterator[tuple[Axiom, str]]:
    form = signature.form
    yield from form.unused
    yield from _about_witnesses(signature, contexts)
    yield from _about_values(signature)
    if signature.has_top_property():
        yield owl.Domain(names.OWL_TOP_OBJECT_PROPERTY, names.OWL_THING), TOP
    structural = signature.program.structural_predicates
    for axiom in signature.program.ontology.axioms if structural & form.roles.named.keys() else ():
        match axiom:
            case owl.SubPropertyOf(first, second) | owl.EquivalentProperties(first, second):
                if not structural.isdisjoint((abs(first), abs(second))):
                    yield axiom, REFLECTIVE
            case owl.Domain(prop) | owl.Range(prop) | owl.PropertyChain(_, prop):
                if abs(prop) in structural:
                    yield axiom, REFLECTIVE


def _about_witnesses(signature: Signature, contexts: Contexts) -> Iterator[tuple[Axiom, str]]:
    form, automata = signature.form, signature.program.automata
    facts = set().union(*(context.facts() for context in contexts.all))
    linking = {~fact ^ flip for fact in facts if fact < 0 for flip in (0, 1)}
    for roles, axiom, reason in form.provisos:
        if not linking.isdisjoint(roles):
            yield axiom, reason
    for (_, head), axiom in form.chains.items():
        if not (linking.isdisjoint(form.roles.ingredients([head])) or automata[head]):
            yield axiom, IRREGULAR
    blamed = [(cls, TOO_MANY_CONDITIONS) for cls in sorted(contexts.abandoned)]
    constants = {cls for cls in facts if cls >= 0 and signature.constant(cls)}
    for context in contexts.all if constants else ():
        own = constants & context.facts()
        if own - {context.filler} or (own and context.owner in facts):
            blamed.append((context.owner, NOMINAL))
    spaces = {cls: value_space(each, signature.terms) for cls, each in form.data_ranges.items()}
    for context in contexts.all if spaces else ():
        ranges = [spaces[cls] for cls in context.facts() if cls in spaces]
        if ranges and context.filler not in constants and meet(ranges).size() < math.inf:
            blamed.append((context.owner, FEW_VALUES))
    yield from ((origin, why) for cls, why in blamed if (origin := signature.origin(cls)))


def _about_values(signature: Signature) -> Iterator[tuple[Axiom, str]]:
    form, kind = signature.form, signature.terms.kind
    for cls in sorted(form.tested_ranges):
        listed = form.data_ranges[cls]
        if not (isinstance(listed, owl.DataOneOf) and {*map(kind, listed.literals)} == {STRING}):
            yield form.origins[cls], DATA_RANGE
    for key in form.keys:
        if any(map(signature.is_data, key.roles)):
            yield key.origin, BY_SPELLING
    for rule in form.rules:
        if any(isinstance(atom, owl.BuiltinAtom) for atom in rule.body + rule.head):
            yield rule.origin, BUILT_IN
        elif any(isinstance(atom, Comparison) and not atom.same for atom in rule.body):
            yield rule.origin, DIFFERENCE
        elif any(map(signature.is_data, rule.roles())):
            yield rule.origin, BY_SPELLING


def unchecked_ranges(signature: Signature) -> list[str]:
    """The axioms that put values in a data range. No rule notices a value outside it."""
    form = signature.form
    required = {head for *_, head in (*form.subsumptions, *form.lifts, *form.existentials)}
    origins = (form.origins[cls] for cls in form.data_ranges if cls in required)
    return list(dict.fromkeys(map(signature.describe, origins)))
