"""Keys: named members of a class that agree on every key property are the same."""

from itertools import product

from materialize.read._terms import HIDDEN
from materialize.saturate._individuals import Individuals
from materialize.saturate._witnesses import Witnesses
from materialize.saturate.program import Program
from materialize.vocabulary import Term


def apply_keys(program: Program, witnesses: Witnesses, individuals: Individuals) -> bool:
    """Returns whether any individuals were merged."""
    kind = program.dataset.terms.kind
    same = []
    for key in program.form.keys:
        holders: dict[tuple[Term, ...], Term] = {}
        for member in individuals.of_kinds(witnesses.with_type(key.cls)):
            if kind(member) == HIDDEN:
                continue
            columns = (
                {value for value in individuals.targets(member, role) if kind(value) != HIDDEN}
                for role in key.roles
            )
            for values in product(*columns):
                if (holder := holders.setdefault(values, member)) != member:
                    same.append((holder, member))
    return sum(individuals.merge(holder, member) for holder, member in same) > 0
