"""After any sequence of updates, a knowledge base is as a fresh load of what is asserted."""

import io
import logging
from random import Random

import pytest
from random_updates import (
    FRAGMENTS,
    SMALL_QUERIES,
    document,
    observed,
    random_fact,
    random_ontology,
    random_query,
)

import materialize

pytestmark = pytest.mark.filterwarnings("ignore::materialize.IncompleteWarning")


def fresh(ontology, facts, **options):
    try:
        return materialize.load(io.StringIO(ontology), document(facts), **options)
    except materialize.InconsistentError:
        return None


def check_sequence(fragment, seed, store=None, steps=8, **options):
    """Returns how many updates were accepted."""
    random = Random(f"{fragment} {seed}")
    ontology = random_ontology(random, fragment)
    facts = {random_fact(random) for _ in range(random.randint(0, 14))}
    while (kb := fresh(ontology, facts, store=store, **options)) is None:
        if not facts:
            return 0
        facts.remove(min(facts))
    accepted = 0
    for _ in range(steps):
        removed = set(random.sample(sorted(facts), min(len(facts), random.randint(0, 3))))
        added = {random_fact(random) for _ in range(random.randint(0, 3))}
        story = f"{ontology}\n{sorted(facts)}\n- {sorted(removed)}\n+ {sorted(added)}"
        if expected := fresh(ontology, facts - removed | added, **options):
            kb.update(add=document(added), remove=document(removed))
            facts, accepted = facts - removed | added, accepted + 1
        else:
            with pytest.raises(materialize.InconsistentError):
                kb.update(add=document(added), remove=document(removed))
            expected = fresh(ontology, facts, **options)
        if store and random.random() < 0.4:
            kb = materialize.open(store)
        queries = [*random.sample(SMALL_QUERIES, 3), random_query(random)]
        assert observed(kb, queries) == observed(expected, queries), story
    return accepted


@pytest.mark.parametrize("fragment", FRAGMENTS)
def test_in_memory(fragment, caplog):
    caplog.set_level(logging.INFO, "materialize")
    accepted = sum(check_sequence(fragment, seed, trivial=seed % 4 == 0) for seed in range(12))
    recomputed = sum("is recomputed" in message for message in caplog.messages)
    assert accepted - recomputed > 30


@pytest.mark.parametrize("fragment", FRAGMENTS)
def test_in_a_store_that_is_opened_again(fragment, tmp_path):
    assert sum(check_sequence(fragment, seed, tmp_path / "kb", steps=4) for seed in (20, 21))


@pytest.mark.parametrize(
    "options", [{"logic": "rdfs"}, {"logic": "rdfs", "trivial": True}, {"logic": "dl"}], ids=str
)
def test_under_other_logics(options):
    assert sum(check_sequence("all", seed, steps=4, **options) for seed in range(2))


@pytest.mark.parametrize(
    ("fragment", "seed"),
    [
        pytest.param("all", 1004, id="a promise falls on a functional neighbour"),
        pytest.param("data", 1033, id="the data's last use of an axiom's spelling goes"),
        pytest.param("equality", 1056, id="a literal is among the neighbours to merge"),
    ],
)
def test_rare_sequences(fragment, seed):
    assert check_sequence(fragment, seed, trivial=seed % 4 == 0)
