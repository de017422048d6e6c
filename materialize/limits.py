"""The limits on input. Each is set well above real use, and input past one is refused."""

MAX_EXPRESSION_DEPTH = 200
"""How deep class expressions and data ranges may be nested."""

MAX_NUMBER_DIGITS = 10_000
"""A longer numeral is kept as an opaque value, and no rule may compute one."""

MAX_COMPUTED_STRING = 1_000_000
"""How many characters a string that a rule computes may have."""
