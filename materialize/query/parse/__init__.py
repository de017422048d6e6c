"""From the text of a query to its syntax tree."""

from collections.abc import Mapping

from materialize.errors import InputError
from materialize.query.parse.queries import QueryParser
from materialize.query.parse.size import check_size
from materialize.query.parse.terms import TermParser
from materialize.query.parse.tokens import Tokens
from materialize.query.syntax import Query


def parse_query(
    text: str,
    *,
    prefixes: Mapping[str, str] = {},
    base: str | None = None,
    allow_service: bool = False,
    name: str = "query",
) -> Query:
    """Parse a query, or raise an `InputError` that starts with `name`, a line and a column.

    A prefix that the query does not declare is looked up in `prefixes`, and then among `rdf`,
    `rdfs`, `owl` and `xsd`.
    """
    terms = TermParser(tokens_of(text, name), prefixes, base)
    query = QueryParser(terms, allow_service=allow_service).query()
    check_size(query, name)
    return query


def tokens_of(text: str, name: str) -> Tokens:
    try:
        text.encode()
    except UnicodeEncodeError as error:
        line = text.count("\n", 0, error.start) + 1
        raise InputError(f"{name}:{line}: the text is not Unicode. Save it as UTF-8.") from None
    return Tokens(text, name)
