"""Keeps the password of a database out of whatever is shown."""

import re

_IN_AUTHORITY = r"(?i)(\b(?:postgres|mysql|mariadb|mssql|oracle)[\w+]*:/+[^:/\s]*:)(.*)(@)"
_AS_PARAMETER = r"(?i)(password\s*=\s*)('(?:\\.|[^'\\])*'|[^&\s]*)()"


def passwords_in(text: str) -> list[str]:
    """Those of database URLs and connection strings, even if they were left unescaped."""
    matches = (*re.finditer(_IN_AUTHORITY, text), *re.finditer(_AS_PARAMETER, text))
    return [match[2] for match in matches if match[2]]


def hide_passwords(text: str) -> str:
    return re.sub(_AS_PARAMETER, r"\1***", re.sub(_IN_AUTHORITY, r"\1***\3", text))
