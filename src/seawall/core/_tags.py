"""The kinds of canonical item. Saved summaries hold these numbers, so none may change."""

from typing import Final

# The payload is one 64-bit word.
INT: Final = 0
UINT: Final = 1  # from 2**63 up
FLOAT: Final = 2  # neither of those
DECIMAL: Final = 3  # digits * 256 + places, for a decimal that equals no float
DATE: Final = 4  # days
DATETIME: Final = 5  # microseconds; each _NS twin is for values with a finer part
DATETIME_NS: Final = 6
INSTANT: Final = 7  # a datetime with a time zone, in UTC
INSTANT_NS: Final = 8
DURATION: Final = 9
DURATION_NS: Final = 10
TIME: Final = 11
TIME_NS: Final = 12

# The payload is a string of bytes.
FIRST_BLOB: Final = 16
TEXT: Final = 16
BYTES: Final = 17
UUID: Final = 18
LONG_NUMBER: Final = 19  # ASCII, as in "-123e4", for a number that fits no word
TUPLE: Final = 20
MISSING: Final = 21  # counts as an item only inside a tuple

# A DECIMAL word holds what float64 can divide with a single rounding.
DECIMAL_DIGITS_LIMIT: Final = 2**53
DECIMAL_PLACES_LIMIT: Final = 22
