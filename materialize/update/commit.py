"""Makes a transaction count wholly or not at all, in memory and in a store folder."""

import sys
from collections.abc import Callable
from functools import cache

import pyoxigraph

from materialize.closure import MemoryClosure, StoredClosure
from materialize.reasoning import Options, Reading, Reasoning, Stages
from materialize.store.folder import StoreFolder, StoreWriter, writing_store
from materialize.store.ledger import Ledger
from materialize.update.database import disagreements, write
from materialize.update.revision import Quad, Revision
from materialize.update.transaction import Outcome, Transaction
from materialize.vocabulary import DEFAULT_GRAPH

Work = Callable[[Transaction], None]


def in_memory(closure: MemoryClosure, work: Work, reading: Reading) -> Outcome:
    revision = closure.reasoning
    if not isinstance(revision, Revision):
        revision = Revision(revision, Ledger(revision.dataset, [], 0))
        closure.become(MemoryClosure(revision, closure.filled))
    transaction = Transaction(revision, lambda: closure.database, reading)
    try:
        with revision.tentatively():
            work(transaction)
            outcome = transaction.finish()
            if closure.filled is not None:
                transaction.write_to(closure.filled)
            revision.compact()
    except BaseException:
        if closure.filled is not None:
            write(closure.filled, revision, transaction.written)
        raise
    finally:
        closure.become(MemoryClosure(revision, closure.filled))
    return outcome


def in_store(closure: StoredClosure, work: Work, reading: Reading) -> Outcome:
    """The change is made in a copy of the folder, which then takes the place of the original."""
    path, name = closure.folder.path, closure.folder.name
    with writing_store(path) as writer:
        if closure.is_outdated():
            closure.become(StoredClosure(StoreFolder(path, name)))
        revision = _revision_of(closure)

        @cache
        def draft() -> pyoxigraph.Store:
            database = writer.start_from(closure.folder)
            write(database, revision, revision.unwritten)
            return database

        transaction, before = Transaction(revision, draft, reading), revision.options
        try:
            with revision.tentatively():
                work(transaction)
                outcome = transaction.finish()
                if not (outcome.added or outcome.removed or revision.options != before):
                    raise _Unchanged
                transaction.write_to(draft())
                draft().flush()
                draft.cache_clear()
                if sys.platform == "win32":  # where a folder that is open cannot be renamed
                    vars(closure).clear()
                _save(revision, writer)
        except _Unchanged:
            return outcome
        finally:
            draft.cache_clear()
            if not vars(closure):
                closure.become(StoredClosure(StoreFolder(path, name), revision))
        revision.unwritten = set()
        closure.become(StoredClosure(StoreFolder(path, name), revision))
    return outcome


class _Unchanged(Exception):
    """Leaves the revision exactly as the folder has it."""


def _revision_of(closure: StoredClosure) -> Revision:
    if isinstance(reasoning := closure.at_hand, Revision):
        return reasoning
    if reasoning is not None:  # the store was made from it
        revision = Revision(reasoning, Ledger(reasoning.dataset, [], 0))
    else:
        ledger = closure.folder.ledger()
        options = Options(**closure.folder.manifest["options"])
        revision = Revision(Reasoning(ledger.standing(), options, Stages()), ledger)
        revision.unwritten = _disagreements(closure, revision)
    closure.become(StoredClosure(closure.folder, revision))
    return revision


def _disagreements(closure: StoredClosure, revision: Revision) -> set[Quad]:
    """Reasoning again numbers the witnesses anew. With a clash, it may even derive otherwise."""
    database, stored, fresh = closure.database, closure.report(), revision.report()
    found = disagreements(database, revision, revision.witness_graph, [revision.witness_quads])
    if stored.clashes or stored.counts != fresh.counts:
        triples = revision.asserted_triples, revision.inferred
        found |= disagreements(database, revision, DEFAULT_GRAPH, triples)
    return found


def _save(revision: Revision, writer: StoreWriter) -> None:
    if revision.compact():
        writer.write_asserted(revision.ledger.dataset)
    ledger = revision.ledger
    writer.write_added(ledger)
    writer.commit(
        ledger.dataset, **revision.manifest(), retracted=ledger.retracted, added=ledger.added
    )
