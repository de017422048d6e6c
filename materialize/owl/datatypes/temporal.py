"""The lexical forms of dates, times and durations, in the calendar of XML Schema 1.1."""

import re
from datetime import date

from materialize.owl.datatypes.numerals import read_decimal, write_decimal
from materialize.owl.datatypes.values import Duration, Moment, Real

DAY = 86_400
MAX_OFFSET_MINUTES = 14 * 60

_DAYS_IN_400_YEARS = 146_097
_YEAR = "(?P<year>-?(?:[1-9][0-9]{4,}|[0-9]{4}))"
_YEAR_MONTH = _YEAR + "-(?P<month>[0-9]{2})"
_DATE = _YEAR_MONTH + "-(?P<day>[0-9]{2})"
_TIME = r"(?P<hour>[0-9]{2}):(?P<minute>[0-5][0-9]):(?P<second>[0-5][0-9](?:\.[0-9]+)?)"
_ZONE = "(?P<zone>Z|[+-](?:(?:0[0-9]|1[0-3]):[0-5][0-9]|14:00))?"
MOMENT_PATTERNS = {
    "dateTime": f"{_DATE}T{_TIME}{_ZONE}",
    "date": _DATE + _ZONE,
    "time": _TIME + _ZONE,
    "gYearMonth": _YEAR_MONTH + _ZONE,
    "gYear": _YEAR + _ZONE,
}
_DURATION = (
    "(-?)P(?=.)(?:([0-9]+)Y)?(?:([0-9]+)M)?(?:([0-9]+)D)?"
    r"(?:T(?=.)(?:([0-9]+)H)?(?:([0-9]+)M)?(?:([0-9]+(?:\.[0-9]*)?|\.[0-9]+)S)?)?"
)


def day_number(year: int, month: int, day: int) -> int:
    # The calendar repeats every 400 years, which extends `date` to any year.
    cycles, year = divmod(year - 1, 400)
    return cycles * _DAYS_IN_400_YEARS + date(year + 1, month, day).toordinal() - 1


def read_moment(kind: str, lexical: str) -> Moment:
    match = re.fullmatch(MOMENT_PATTERNS[kind], lexical)
    if not match:
        raise ValueError(lexical)
    field = match.groupdict().get
    seconds = 3600 * int(field("hour", 0)) + 60 * int(field("minute", 0))
    time = seconds + read_decimal(field("second", "0"))
    if time > DAY:
        raise ValueError(lexical)
    if kind == "time":
        return Moment(kind, time % DAY, _read_zone(match["zone"]))
    year = int(read_decimal(match["year"]))
    days = day_number(year, int(field("month", 1)), int(field("day", 1)))
    return Moment(kind, days * DAY + time, _read_zone(match["zone"]))


def _read_zone(zone: str | None) -> int | None:
    if zone is None or zone == "Z":
        return 0 if zone else None
    minutes = 60 * int(zone[1:3]) + int(zone[4:])
    return -minutes if zone[0] == "-" else minutes


def write_moment(moment: Moment) -> str:
    days, time = divmod(moment.local_seconds, DAY)
    cycles, days = divmod(days, _DAYS_IN_400_YEARS)
    day = date.fromordinal(days + 1)
    year = 400 * cycles + day.year
    calendar = f"{'-' * (year < 0)}{write_decimal(abs(year)).zfill(4)}-{day.month:02}-{day.day:02}"
    second = time % 60
    clock = f"{time // 3600:02}:{time // 60 % 60:02}:{'0' * (second < 10)}{write_decimal(second)}"
    forms = {
        "dateTime": f"{calendar}T{clock}",
        "date": calendar,
        "time": clock,
        "gYearMonth": calendar[:-3],
        "gYear": calendar[:-6],
    }
    return forms[moment.kind] + _write_zone(moment.offset_minutes)


def _write_zone(offset: int | None) -> str:
    if not offset:
        return "" if offset is None else "Z"
    return f"{'-' if offset < 0 else '+'}{abs(offset) // 60:02}:{abs(offset) % 60:02}"


def read_duration(kind: str, lexical: str) -> Duration:
    match = re.fullmatch(_DURATION, lexical)
    if not match:
        raise ValueError(lexical)
    fields = match.groups()[1:]
    forbidden = {"yearMonthDuration": fields[2:], "dayTimeDuration": fields[:2]}
    if any(forbidden.get(kind, ())):
        raise ValueError(lexical)
    years, months, days, hours, minutes, seconds = (read_decimal(f or "0") for f in fields)
    sign = -1 if match[1] else 1
    return Duration(
        sign * int(12 * years + months), sign * (DAY * days + 3600 * hours + 60 * minutes + seconds)
    )


def write_duration(duration: Duration) -> str:
    def fields(*amounts: tuple[Real, str]) -> str:
        return "".join(write_decimal(amount) + unit for amount, unit in amounts if amount)

    months, seconds = abs(duration.months), max(duration.seconds, -duration.seconds)
    calendar = fields((months // 12, "Y"), (months % 12, "M"), (seconds // DAY, "D"))
    clock = fields((seconds % DAY // 3600, "H"), (seconds // 60 % 60, "M"), (seconds % 60, "S"))
    sign = "-" if duration.months < 0 or duration.seconds < 0 else ""
    return f"{sign}P{calendar}" + (f"T{clock or '0S'}" if clock or not calendar else "")
