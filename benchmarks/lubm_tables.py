"""A relational schema for LUBM: its tables, their rows, the R2RML mapping, and SQL for the queries.

Everything is keyed by its university `u`, its department `d` and its number `n`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

UB = "http://swat.cse.lehigh.edu/onto/univ-bench.owl#"
TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"

_UNIVERSITY = "http://www.University{u}.edu"
_DEPARTMENT = "http://www.Department{d}.University{u}.edu"
_TEXTS = {"rank", "advisor_rank", "writer", "name", "email", "phone", "interest", "job"}


class Table(NamedTuple):
    """A template in `facts` makes an IRI, and a bare name is a column of strings."""

    name: str
    subject: str
    facts: list[tuple[str, str]]
    is_link: bool = False
    """It has a row for each triple, and not for each subject."""

    @property
    def columns(self) -> list[str]:
        return list(
            dict.fromkeys(_slots(self.subject) + [s for _, o in self.facts for s in _slots(o)])
        )


def _member(local: str) -> str:
    return f"{_DEPARTMENT}/{local}"


def _degree(column: str) -> str:
    return _UNIVERSITY.replace("{u}", f"{{{column}}}")


_PERSON = [("name", "name"), ("emailAddress", "email"), ("telephone", "phone")]
_STUDENT = [
    *_PERSON,
    ("memberOf", _DEPARTMENT),
    ("advisor", _member("{advisor_rank}Professor{advisor}")),
]
_FACULTY = [
    *_PERSON,
    ("worksFor", _DEPARTMENT),
    ("undergraduateDegreeFrom", _degree("bachelor")),
    ("mastersDegreeFrom", _degree("master")),
    ("doctoralDegreeFrom", _degree("doctor")),
]
_PROFESSOR, _LECTURER = _member("{rank}Professor{n}"), _member("Lecturer{n}")
_UNDERGRADUATE, _GRADUATE = _member("UndergraduateStudent{n}"), _member("GraduateStudent{n}")
_PAPER = _member("{writer}/Publication{paper}")


def _entity(name: str, subject: str, cls: str, *facts: tuple[str, str]) -> Table:
    return Table(name, subject, [("a", UB + cls), *facts])


def _link(name: str, subject: str, predicate: str, value: str) -> Table:
    return Table(name, subject, [(predicate, value)], is_link=True)


TABLES = [
    _entity("university", _UNIVERSITY, "University", ("name", "name")),
    _entity(
        "department", _DEPARTMENT, "Department", ("name", "name"),
        ("subOrganizationOf", _UNIVERSITY)
    ),
    _entity(
        "research_group", _member("ResearchGroup{n}"), "ResearchGroup",
        ("subOrganizationOf", _DEPARTMENT),
    ),
    _entity("course", _member("Course{n}"), "Course", ("name", "name")),
    _entity("graduate_course", _member("GraduateCourse{n}"), "GraduateCourse", ("name", "name")),
    _entity(
        "professor", _PROFESSOR, "{rank}Professor", *_FACULTY, ("researchInterest", "interest")
    ),
    _entity("lecturer", _LECTURER, "Lecturer", *_FACULTY),
    _entity("undergraduate", _UNDERGRADUATE, "UndergraduateStudent", *_STUDENT),
    _entity(
        "graduate", _GRADUATE, "GraduateStudent", *_STUDENT,
        ("a", UB + "{job}Assistant"),
        ("undergraduateDegreeFrom", _degree("bachelor")),
        ("teachingAssistantOf", _member("Course{assists}")),
    ),
    _entity("publication", _PAPER, "Publication", ("name", "name")),
    _link("head", _PROFESSOR, "headOf", _DEPARTMENT),
    _link("undergraduate_takes", _UNDERGRADUATE, "takesCourse", _member("Course{course}")),
    _link("graduate_takes", _GRADUATE, "takesCourse", _member("GraduateCourse{course}")),
    _link("professor_course", _PROFESSOR, "teacherOf", _member("Course{course}")),
    _link("professor_graduate_course", _PROFESSOR, "teacherOf", _member("GraduateCourse{course}")),
    _link("lecturer_course", _LECTURER, "teacherOf", _member("Course{course}")),
    _link("lecturer_graduate_course", _LECTURER, "teacherOf", _member("GraduateCourse{course}")),
    _link("professor_wrote", _PAPER, "publicationAuthor", _PROFESSOR),
    _link("lecturer_wrote", _PAPER, "publicationAuthor", _LECTURER),
    _link("graduate_wrote", _PAPER, "publicationAuthor", _GRADUATE),
]  # fmt: skip


def _slots(value: str) -> list[str]:
    return re.findall(r"\{(\w+)\}", value) if "/" in value else [value]


def _pattern(value: str) -> re.Pattern[str]:
    """Matches the N-Triples of what the template or column gives."""
    if "/" not in value:
        return re.compile(f'"(?P<{value}>.*)"')
    parts = re.split(r"\{(\w+)\}", value)
    parts[::2] = map(re.escape, parts[::2])
    parts[1::2] = (f"(?P<{s}>{'[A-Za-z0-9]+' if s in _TEXTS else '[0-9]+'})" for s in parts[1::2])
    return re.compile(f"<{''.join(parts)}>")


def _iri(predicate: str) -> str:
    return f"<{TYPE if predicate == 'a' else UB + predicate}>"


def mapping() -> str:
    maps = ["@prefix rr: <http://www.w3.org/ns/r2rml#> ."]
    for table in TABLES:
        lines = [f'[] rr:logicalTable [ rr:tableName "{table.name}" ]']
        lines.append(f'rr:subjectMap [ rr:template "{table.subject}" ]')
        for predicate, value in table.facts:
            term = f'rr:template "{value}"' if "/" in value else f'rr:column "{value}"'
            term = term if _slots(value) else f"rr:constant <{value}>"
            pair = f"rr:predicate {_iri(predicate)} ; rr:objectMap [ {term} ]"
            lines.append(f"rr:predicateObjectMap [ {pair} ]")
        maps.append(" ;\n  ".join(lines) + " .")
    return "\n".join(maps)


def script(lines: Iterable[str]) -> str:
    """Creates the tables, and fills them from N-Triples."""
    pairs = defaultdict(list)
    for subject, predicate, value in (line[:-2].split(" ", 2) for line in lines):
        pairs[predicate].append((subject, value))
    return "".join(_definition(table) + "".join(_inserts(table, pairs)) for table in TABLES)


def _definition(table: Table) -> str:
    def form(template: str) -> str:
        return re.sub(r"\{\w+\}", "{}", template)

    def listed(template: str) -> str:
        return ", ".join(sorted(_slots(template), key=lambda slot: template.index(f"{{{slot}}}")))

    parts = [f"{c} {'TEXT' if c in _TEXTS else 'INTEGER'}" for c in table.columns]
    parts.append(
        f"PRIMARY KEY ({', '.join(table.columns) if table.is_link else listed(table.subject)})"
    )
    owners = {form(each.subject): each for each in TABLES if not each.is_link}
    links = []
    for template in dict.fromkeys([table.subject, *(value for _, value in table.facts)]):
        if (owner := owners.get(form(template), table)) is not table:
            key = listed(template)
            parts.append(f"FOREIGN KEY ({key}) REFERENCES {owner.name} ({listed(owner.subject)})")
            links.append(f"CREATE INDEX {table.name}_{len(links)} ON {table.name} ({key});\n")
    return f"CREATE TABLE {table.name} ({', '.join(parts)});\n{''.join(links)}"


def _inserts(table: Table, pairs: dict[str, list[tuple[str, str]]]) -> Iterator[str]:
    rows: dict[object, dict[str, str]] = {}
    own = _pattern(table.subject)
    for predicate, value in table.facts:
        other = _pattern(value)
        for pair in pairs[_iri(predicate)]:
            if (key := own.fullmatch(pair[0])) and (rest := other.fullmatch(pair[1])):
                row = rows.setdefault(pair if table.is_link else pair[0], key.groupdict())
                row.update(rest.groupdict())

    def cell(row: dict[str, str], column: str) -> str:
        return (
            "NULL" if column not in row else repr(row[column]) if column in _TEXTS else row[column]
        )

    columns = table.columns
    values = [f"({', '.join(cell(row, c) for c in columns)})" for row in rows.values()]
    for start in range(0, len(values), 5000):
        yield f"INSERT INTO {table.name} VALUES {', '.join(values[start : start + 5000])};\n"


def _both(query: str, first: dict[str, str], second: dict[str, str]) -> str:
    return f"{query.format(**first)} UNION ALL {query.format(**second)}"


_LEVELS = (
    {"student": "undergraduate", "teaches": "professor_course"},
    {"student": "graduate", "teaches": "professor_graduate_course"},
)
_HERE = "u = 0 AND d = 0"
WRITTEN = {
    "q01": f"SELECT u, d, n FROM graduate_takes WHERE {_HERE} AND course = 0",
    "q02": "SELECT u, d, n FROM graduate WHERE bachelor = u",
    "q03": f"SELECT u, d, writer, paper FROM professor_wrote WHERE {_HERE}"
    " AND rank = 'Assistant' AND n = 0",
    "q04": f"SELECT u, d, rank, n, name, email, phone FROM professor WHERE {_HERE}",
    "q05": f"SELECT u, d, rank, n FROM professor WHERE {_HERE}"
    + "".join(
        f" UNION ALL SELECT u, d, '{table}', n FROM {table} WHERE {_HERE}"
        for table in ("lecturer", "undergraduate", "graduate")
    ),
    "q06": _both("SELECT '{student}', u, d, n FROM {student}", *_LEVELS),
    "q07": _both(
        "SELECT '{student}', u, d, t.n, course FROM {student}_takes t JOIN {teaches} p"
        f" USING (u, d, course) WHERE {_HERE} AND rank = 'Associate' AND p.n = 0",
        *_LEVELS,
    ),
    "q08": _both("SELECT '{student}', u, d, n, email FROM {student} WHERE u = 0", *_LEVELS),
    "q09": _both(
        "SELECT '{student}', u, d, s.n, rank, advisor, course FROM {student} s"
        " JOIN {student}_takes t USING (u, d, n) JOIN {teaches} p USING (u, d, course)"
        " WHERE p.rank = s.advisor_rank AND p.n = s.advisor",
        *_LEVELS,
    ),
    "q10": f"SELECT u, d, n FROM graduate_takes WHERE {_HERE} AND course = 0",
    "q11": "SELECT u, d, n FROM research_group WHERE u = 0",
    "q12": "SELECT u, d, rank, n FROM head WHERE u = 0",
    "q13": "SELECT u, d, rank, n FROM professor WHERE 0 IN (bachelor, master, doctor) UNION ALL"
    " SELECT u, d, 'lecturer', n FROM lecturer WHERE 0 IN (bachelor, master, doctor) UNION ALL"
    " SELECT u, d, 'graduate', n FROM graduate WHERE bachelor = 0",
    "q14": "SELECT u, d, n FROM undergraduate",
}
"""The queries for this schema directly. They use what is known of the data, and return keys."""
