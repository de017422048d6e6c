"""When two terms are the same, and the values by which literals are compared."""

import re

from materialize.sql.algebra import (
    FALSE,
    Constant,
    Expression,
    Unsupported,
    all_of,
    apply,
    equal,
    test,
    text,
    truth,
    when,
)
from materialize.sql.naturals import NUMERIC, Type
from materialize.sql.templates import Template, is_injective, may_overlap, values_for
from materialize.sql.terms import (
    LEXICAL,
    STRING,
    VALUE_TYPES,
    Term,
    lexical_form,
    parse_constant,
    text_of,
)


def same_term(one: Term, other: Term) -> Expression:
    """On the columns wherever the templates allow it. If a term is absent, it is not true."""
    if one.sort != other.sort:
        return FALSE
    if one.template != other.template and one.sort.datatype in VALUE_TYPES:
        return _same_value(one, other)
    if one.known is not None:
        one, other = other, one
    if (known := other.known) is not None:
        return _has_text(one, known)
    common = common_template(one.template, other.template)
    if common and is_injective(common):
        return all_of(map(equal, values_as(one, common), values_as(other, common)))
    if may_overlap(one.template, other.template):
        return equal(text_of(one), text_of(other))
    return FALSE


def may_be_same(one: Term, other: Term) -> bool:
    if one.sort != other.sort:
        return False
    if one.sort.datatype in VALUE_TYPES:
        return True
    return may_overlap(_with_constants(one), _with_constants(other))


def _with_constants(term: Term) -> Template:
    return term.template if (known := term.known) is None else Template((known,), ())


def _has_text(term: Term, known: str) -> Expression:
    if term.known is not None:
        return truth(term.known == known)
    if not may_overlap(term.template, Template((known,), ())):
        return FALSE
    if not is_injective(term.template):
        return equal(text_of(term), text(known))
    if (values := values_for(term.template, known)) is None:
        return FALSE
    return all_of(map(equal, term.values, map(Constant, values, term.template.slots)))


def _same_value(one: Term, other: Term) -> Expression:
    left, right = (_value(term, VALUE_TYPES[term.sort.datatype]) for term in (one, other))
    if left is None or right is None or (one.template.slots + other.template.slots) in _ZONED:
        return equal(text_of(one), text_of(other))
    return equal(left, right)


_ZONED = ((Type.TIMESTAMP, Type.INSTANT), (Type.INSTANT, Type.TIMESTAMP))


def common_template(one: Template, other: Template) -> Template | None:
    """If the two differ only in the types of some slots, the one that has text there."""
    if (one.fragments, one.escapes) != (other.fragments, other.escapes):
        return None
    slots = (a if a is b else Type.TEXT for a, b in zip(one.slots, other.slots, strict=True))
    return one._replace(slots=tuple(slots))


def values_as(term: Term, template: Template) -> tuple[Expression, ...]:
    """The values from which the template makes the term. It must be able to."""
    if term.template == template:
        return term.values
    if (known := term.known) is not None:
        return tuple(map(Constant, values_for(template, known) or (known,), template.slots))
    if common_template(term.template, template) != template:
        return (text_of(term),)
    pairs = zip(term.values, template.slots, strict=True)
    return tuple(value if value.type is slot else lexical_form(value) for value, slot in pairs)


def value_of(term: Term) -> Expression | None:
    """The number, truth value, moment or string that a literal stands for. NULL if ill-typed."""
    if term.sort == STRING:
        return text_of(term)
    if (wanted := VALUE_TYPES.get(term.sort.datatype)) is None:
        return None
    value = _value(term, wanted)
    if value is None and wanted not in (*NUMERIC, Type.BOOLEAN):
        raise Unsupported(f'the value of "{term.known}" as a {wanted.value}')
    return value or Constant(None, wanted)


def _value(term: Term, wanted: Type) -> Expression | None:
    value = term.plain
    if value is not None and (value.type is wanted or (value.type, wanted) in _ZONED):
        return value
    if value is not None and (value.type, wanted) == (Type.DECIMAL, Type.INTEGER):
        return when(test("({0} = {1})", value, apply("floor", value.type, value)), value)
    if (known := term.known) is not None and not re.fullmatch(LEXICAL[wanted], known):
        return None
    return parse(text_of(term), wanted)


def parse(lexical: Expression, type_: Type) -> Expression:
    """The value of a lexical form, or NULL."""
    if isinstance(lexical, Constant) and (value := parse_constant(lexical.text or "", type_)):
        return value
    if type_ is Type.BOOLEAN:
        form = (
            "(CASE WHEN {0} IN ('true', '1') THEN TRUE WHEN {0} IN ('false', '0') THEN FALSE END)"
        )
        return apply(form, type_, lexical)
    valid = when(test("matches", lexical, text(f"^({LEXICAL[type_]})$")), lexical)
    operator = {Type.TIMESTAMP: "parse moment", Type.INTEGER: "parse integer"}.get(type_, "cast")
    return apply(operator, type_, valid)
