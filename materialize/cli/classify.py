"""`materialize classify`."""

from collections.abc import Callable, Iterator

from materialize.cli.arguments import Flags
from materialize.cli.formats import choose_format
from materialize.cli.job import Job, write_text
from materialize.cli.names import Names
from materialize.cli.terminal import one_line
from materialize.cli.tree import tree
from materialize.errors import InputError
from materialize.read._quads import Quads
from materialize.read._terms import STRING
from materialize.read.dataset import Dataset
from materialize.read.spelling import iri_of, split_literal
from materialize.reasoning import Reasoning
from materialize.report import BEYOND_HORN, counted
from materialize.store.lines import TRIPLES, TSV_PAIRS, TSV_TRIPLES
from materialize.store.syntaxes import SYNTAXES, write_parts
from materialize.vocabulary import RDFS_LABEL, Term


def classify(job: Job, flags: Flags) -> None:
    output, every_pair, relations = flags.output, flags.all, flags.relations
    default = "nt" if relations else "tsv" if every_pair else "tree"
    syntax = choose_format(flags.to, output, ["tree", "tsv", *SYNTAXES], default, "a hierarchy")
    if syntax == "tree" and relations:
        raise InputError("--relations: a tree shows only subclasses. Use --to tsv or ttl.")
    job.will_write(output, flags.report)

    reasoning = job.reason()
    reasoning.enforce_options()
    job.warn_of(reasoning.report(closure=False))
    if relations and BEYOND_HORN in reasoning.model.counts:
        job.warn("--relations may miss a relation that holds only by cases")
    with job.stages("write"), job.output(output) as stream:
        if syntax == "tree":
            write_text(stream, _tree(reasoning))
        else:
            layout = TRIPLES if syntax != "tsv" else TSV_TRIPLES if relations else TSV_PAIRS
            parts = [(links, layout) for links in _links(reasoning, every_pair, relations)]
            write_parts(stream, reasoning.dataset.terms, parts, syntax, reasoning.dataset.prefixes)

    report = reasoning.report(closure=False)
    job.write_report(flags.report, report)
    classes = counted(report.counts["classes"], "class", "classes")
    job.summarise(f"{classes}, {len(report.unsatisfiable):,} unsatisfiable,", report.complete)


def _links(reasoning: Reasoning, every_pair: bool, relations: bool) -> Iterator[Quads]:
    model = reasoning.model
    yield model.hierarchy.pairs() if every_pair else model.hierarchy.direct()
    if relations:
        yield model.relations(direct=not every_pair)


def _tree(reasoning: Reasoning) -> Iterator[str]:
    hierarchy = reasoning.model.hierarchy
    links = ((sub, sup) for sub, _, sup, _ in hierarchy.direct())
    return tree(hierarchy.classes, links, _namer(reasoning.dataset))


def _namer(dataset: Dataset) -> Callable[[Term], str]:
    """Names a class by its short IRI, and by its label too if that says more."""
    terms, names = dataset.terms, Names(dataset.prefixes)
    labels: dict[Term, str] = {}
    for subject, label in zip(*dataset.quads.pairs([RDFS_LABEL])[RDFS_LABEL], strict=True):
        if terms.kind(label) == STRING:
            text, _, language = split_literal(terms[label])
            if subject not in labels or language == "en":
                labels[subject] = text

    def name(cls: Term) -> str:
        short, label = names.short(iri_of(terms[cls])), labels.get(cls, "")
        is_plain = short.rstrip(">").lower().endswith(label.replace(" ", "").lower())
        return one_line(short if is_plain else f'{short} "{label}"')

    return name
