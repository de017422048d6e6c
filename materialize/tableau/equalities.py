"""The equalities that only a complete graph shows: by keys, and by a shortage of data values."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from materialize.tableau._view import Atom, Node, View
from materialize.tableau.compiler import Compiler, Key


class Lemma(NamedTuple):
    """The premises imply that two of the nodes are equal."""

    premises: list[Atom]
    nodes: list[Node]


def find_lemmas(compiler: Compiler, view: View, changed: list[Node]) -> list[Lemma]:
    """Lemmas that the graph does not satisfy. Only a single one may call for a choice."""
    groups = [view.data_neighbours(node) for node in changed if not view.is_data(node)]
    if compiler.keys:
        names = _names(compiler, view)
        if not names.keys().isdisjoint(changed):
            if lemmas := [lemma for key in compiler.keys for lemma in _match(key, names, view)]:
                return lemmas
            groups.append(
                {
                    value
                    for key in compiler.keys
                    for node in names
                    if view.atom(node, key.atom) is not None
                    for value in view.data_neighbours(node)
                }
            )
    if compiler.values.must_tell_apart and compiler.values.may_run_short:
        for group in groups:
            labels = {node: view.label(node) for node in sorted(group)}
            if len(labels) > 1 and (crowd := compiler.values.find_crowd(labels)):
                atoms = (view.atom(node, concept) for node in crowd for concept in labels[node])
                return [Lemma([atom for atom in atoms if atom is not None], crowd)]
    return []


def _names(compiler: Compiler, view: View) -> dict[Node, Atom]:
    """For each node that is a named individual, a fact that says so."""
    nodes = {view.node(n): n for n in compiler.individuals.values() if compiler.is_named(n)}
    atoms = {node: view.atom(node, nominal) for node, nominal in nodes.items()}
    return {node: atom for node, atom in atoms.items() if atom is not None}


def _match(key: Key, names: dict[Node, Atom], view: View) -> Iterator[Lemma]:
    """Two named members of the class that share a value for each role are equal."""
    owners: dict[tuple[Node, ...], Lemma] = {}
    for node, name in names.items():
        if (member := view.atom(node, key.atom)) is None:
            continue
        edges = [
            [
                (v, edge)
                for v, edge in view.neighbours(node, role).items()
                if v in names or view.is_data(v)
            ]
            for role in key.roles
        ]
        for row in product(*edges):
            values = tuple(value for value, _ in row)
            premises = [name, member, *(edge for _, edge in row)]
            premises += [names[value] for value in values if value in names]
            first = owners.setdefault(values, Lemma(premises, [node]))
            if first.nodes != [node]:
                yield Lemma(first.premises + premises, [*first.nodes, node])
