"""Changes the asserted quads of a closure, and the closure with them."""

from collections.abc import Mapping, MutableMapping, Sequence

from materialize.closure import Closure, MemoryClosure, StoredClosure
from materialize.errors import InputError
from materialize.read import Source
from materialize.read.spelling import spell_iri
from materialize.reasoning import Options, Reading
from materialize.update.commit import in_memory, in_store
from materialize.update.transaction import Outcome, Transaction

__all__ = ["Outcome", "update"]


def update(
    closure: Closure,
    *,
    add: Sequence[Source] = (),
    remove: Sequence[Source] = (),
    sparql: str | None = None,
    name: str = "update",
    base: str | None = None,
    using: Sequence[str] = (),
    using_named: Sequence[str] = (),
    allow_load: bool = False,
    allow_service: bool = False,
    reading: Reading = Reading(),  # noqa: B008 (a tuple)
    options: Options | None = None,
    labels: Mapping[object, str] = {},
    originals: MutableMapping[str, object] | None = None,
) -> Outcome:
    """Retract `remove`, assert `add`, and then run `sparql`: all of that, or none if it raises.

    `using` and `using_named` are the dataset that the SPARQL protocol gives each WHERE. `options`
    replace those of the closure. `labels` has the blank nodes of rdflib that the closure knows,
    and `originals` is given those that are new.
    """
    new_nodes: dict[str, object] = {}

    def work(transaction: Transaction) -> None:
        transaction.labels, transaction.originals = labels, new_nodes
        if options is not None:
            transaction.revision.choose(options)
        if remove:
            transaction.remove(remove)
        if add:
            transaction.add(add)
        if sparql is not None:
            run_sparql(transaction, sparql)

    def run_sparql(transaction: Transaction, text: str) -> None:
        from materialize.update.operations import Modify
        from materialize.update.parser import parse_update
        from materialize.update.sparql import Executor

        operations = parse_update(
            text,
            prefixes=transaction.revision.prefixes,
            base=base,
            name=name,
            allow_load=allow_load,
            allow_service=allow_service,
        )
        for operation in operations:
            if isinstance(operation, Modify) and (using or using_named):
                if operation.using or operation.using_named or operation.with_graph:
                    raise InputError(f"{name}: the request names graphs too. Drop USING and WITH.")
                default, named = (tuple(map(spell_iri, iris)) for iris in (using, using_named))
                operation = operation._replace(using=default, using_named=named)
            Executor(transaction, name).execute(operation)

    if isinstance(closure, StoredClosure):
        outcome = in_store(closure, work, reading)
    else:
        assert isinstance(closure, MemoryClosure)
        outcome = in_memory(closure, work, reading)
    if originals is not None:
        originals.update(new_nodes)
    return outcome
