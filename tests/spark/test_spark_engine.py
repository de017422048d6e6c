"""`run --engine spark`: one small run against the local engine, and what needs no run."""

import os
import re
import shutil

import pytest

pytest.importorskip("pyspark")

ONTOLOGY = """
:mother a owl:FunctionalProperty ; rdfs:subPropertyOf :parent ; rdfs:range :Woman .
:grandparent owl:propertyChainAxiom ( :parent :parent ) .
:age rdfs:range xsd:integer .
:Woman rdfs:subClassOf :Person .
:eve a :Person .
"""
DATA = r"""# a comment
<:ann> <:mother> <:bea> .
<:ann> <:mother> <:beatrice> .
<:beatrice> <:parent> _:x.
<:\u0065ve> <http://www.w3.org/2002/07/owl#sameAs> <:evelyn> .
<:bea>	<:name> "B\u00e9a \"B\" . # \\u0041"@FR-be . # another
<:bea> <:name> "Bea"^^<http://www.w3.org/2001/XMLSchema#string> .
<:bea> <:age> "old" .
<:bea> <:age> "70"^^<http://www.w3.org/2001/XMLSchema#integer> .
not a triple
""".replace("<:", "<http://example.org/")

FRUGAL = """
spark.driver.extraJavaOptions -XX:TieredStopAtLevel=1 -XX:+UseSerialGC
spark.sql.adaptive.enabled false
spark.sql.codegen.factoryMode NO_CODEGEN
spark.sql.codegen.wholeStage false
spark.sql.shuffle.partitions 1
"""


def lines(*files):
    texts = (file.read_text(encoding="utf-8") for file in files)
    return sorted(re.sub(r"_:\w+", "_:", line) for text in texts for line in text.splitlines())


@pytest.mark.skipif(not shutil.which("java"), reason="Spark needs Java")
def test_the_closure_is_the_local_one(command, spawn, turtle_file, tmp_path):
    (data := tmp_path / "data [1].nt").write_text(DATA, encoding="utf-8")
    (tmp_path / "spark-defaults.conf").write_text(FRUGAL)
    common = "run", turtle_file(ONTOLOGY), data, "--skip-invalid", "--allow-inconsistent"
    assert command(*common, "-o", "local.nt").status == 0

    flags = "--engine", "spark", "--master", "local[1]", "-o", tmp_path / "parts"
    process = spawn(*common, *flags, env=os.environ | {"SPARK_CONF_DIR": str(tmp_path)})
    messages = process.communicate()[1].decode()
    assert process.returncode == 0, messages
    assert lines(*(tmp_path / "parts").glob("*.nt")) == lines(tmp_path / "local.nt")
    assert re.findall(r"(\S+) is outside a data range", messages) == ['"old"']
    assert "not a triple" in messages
    assert not (tmp_path / "parts" / "work").exists()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--engine", "spark"], "Add -o DIR"),
        (["--engine", "spark", "-o", "parts", "--store", "kb"], "--store does not go"),
        (["--engine", "spark", "-o", "parts", "--to", "ttl"], "--to nt or --to parquet"),
        (["--engine", "spark", "-o", "."], "is no earlier output"),
        (["--master", "local"], "Add --engine spark"),
    ],
)
def test_wrong_usage_starts_nothing(command, turtle_file, flags, message):
    outcome = command("run", turtle_file(ONTOLOGY), *flags)
    assert outcome.status == 2
    assert message in outcome.err
