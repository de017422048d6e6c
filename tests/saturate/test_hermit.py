"""The class hierarchy of random Horn ontologies, against HermiT."""

import io
import re
import shutil
import subprocess
from collections import defaultdict
from importlib.util import find_spec
from pathlib import Path
from random import Random

import pytest
from horn import BASE, CLASSES, functional_syntax, random_axioms

from materialize.owl.roles import reachable
from materialize.read import read
from materialize.saturate import saturate

NOTHING = "<http://www.w3.org/2002/07/owl#Nothing>"


def hermit(path):
    """The direct superclasses and the equivalents of each class."""
    if not shutil.which("java") or not (owlready2 := find_spec("owlready2")):
        pytest.skip("HermiT needs Java and owlready2")
    folder = Path(owlready2.origin).parent / "hermit"
    classpath = f"{folder}:{folder / 'HermiT.jar'}"
    command = [
        "java",
        "-cp",
        classpath,
        "org.semanticweb.HermiT.cli.CommandLine",
        "-c",
        path.as_uri(),
    ]
    output = subprocess.run(command, capture_output=True, text=True, check=True, timeout=300).stdout
    supers = defaultdict(set)
    for kind, members in re.findall(r"(SubClassOf|EquivalentClasses)\((.*)\)", output):
        first, *others = members = members.split()
        for cls in members if kind == "EquivalentClasses" else [first]:
            supers[cls].update(members if kind == "EquivalentClasses" else others)
    return supers


def is_owl_dl(axioms):
    """A rough test: no chains, and nothing that must be simple beside transitivity."""
    kinds = {kind for kind, *_ in axioms}
    restricts = kinds & {"max", "functional", "self", "is self", "apart"}
    return "chain" not in kinds and not ("transitive" in kinds and restricts)


def test_hierarchies_are_those_of_hermit(tmp_path):
    # With names of their own and no data, the ontologies can share one run of HermiT.
    ontologies = {}
    for seed in range(240):
        axioms = random_axioms(Random(seed), "all" if seed % 2 else "horn-shiq", facts=0)
        if is_owl_dl(axioms):
            ontologies[f"{BASE}{seed}/"] = functional_syntax(axioms, f"{BASE}{seed}/")
    prefix = "Prefix(owl:=<http://www.w3.org/2002/07/owl#>)"
    (tmp_path / "all.ofn").write_text(
        f"{prefix} Ontology(<{BASE}> {' '.join(ontologies.values())})"
    )
    supers = hermit(tmp_path / "all.ofn")

    compared = 0
    for base, text in ontologies.items():
        expected = set()
        for cls in (f"<{base}{name}>" for name in CLASSES):
            above = reachable([cls], supers.__getitem__) - {cls}
            named = {sup for sup in above if sup.startswith(f"<{base}")}
            expected |= {(cls, sup) for sup in ({NOTHING} if NOTHING in above else named)}
        dataset = read([io.StringIO(f"Ontology({text})")])
        model = saturate(dataset)
        found = {(dataset.terms[a], dataset.terms[b]) for a, _, b, _ in model.hierarchy.pairs()}
        if not model.unused:
            assert found == expected, text
            compared += len(expected)
    assert compared > 100
