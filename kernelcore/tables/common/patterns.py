"""Patterns for numbers, dates and missing values, which suit both Python's ``re`` and Arrow's RE2."""

import enum
import re

from .wording import STORED_NUMBER

UNSAVED_FORMULA = "#FORMULA!"  # the placeholder for a sheet's formula that has no saved result
# Case matters: "Na" is sodium and "Nan" a name.
MISSING = frozenset(
    {"", ".", "..", "...", "-", "--", "---", "–", "—", "−", "?", "\\N", "None", "missing", "Missing"}
    | {"NA", "na", "N/A", "n/a", "N/a", "n.a.", "N.A.", "<NA>", "NaN", "nan", "NAN", "-nan", "NaT"}
    | {"null", "NULL", "Null", "(null)", "#N/A", "#NA", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"}
    | {"#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#NV", "#WERT!", "#ZAHL!", "#BEZUG!"}
    | {UNSAVED_FORMULA}
)

# Typographic characters and their ASCII forms. NFKC normalisation would also turn 10² into 102.
LOOKALIKES = {
    **dict.fromkeys("−–‐‑－", "-"),
    **dict.fromkeys("\xa0\u202f\u2009\u2007", " "),
    **dict(zip("０１２３４５６７８９．，＋％’＜＞", "0123456789.,+%'<>", strict=True)),
}

CURRENCY = r"(?:(?:US|R|A|C|NZ|HK)?\$|[€£¥￥₹₩₽₺₪฿¢]|USD|EUR|GBP|CHF)"
_LETTER = "A-Za-zµμ°º℃℉ΩÅčłé"
UNIT = rf"[{_LETTER}][{_LETTER}/²³·]{{0,11}}[23.]?"
INFINITY = r"[+-]?(?i:inf|infinity)"
PLAIN_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|-?[Ii]nf", re.ASCII)


def unsigned_number(decimal: str) -> str:
    """The pattern of an unsigned number with this decimal mark, with or without thousands separators."""
    mark = re.escape(decimal)
    group = "," if decimal == "." else r"\."
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:{separator}\d{{3}})+" for separator in (group, " ", "'"))
    if decimal == ".":
        grouped += r"|[1-9]\d?(?:,\d\d)+,\d{3}"  # lakhs and crores
    trailing_point = r"|\d+\." if decimal == "." else ""
    return (
        rf"(?:(?:\d+(?:{mark}\d+)?|{mark}\d+{trailing_point})(?:[eE][+-]?\d+)?|(?:{grouped})(?:{mark}\d+)?)"
    )


def with_symbols(number: str) -> str:
    """The pattern ``number`` with an optional sign, currency, percent sign, unit or accounting brackets."""
    return (
        rf"(?P<lead>[+(-]?) ?(?P<before>{CURRENCY}?) ?(?P<sign>[+(-]?)(?P<digits>{number})(?P<close>[)-]?)"
        rf" ?(?:(?P<after>{CURRENCY}|[%‰])|(?P<unit>{UNIT}))?(?P<end>\)?)"
    )


# Annotations that may follow a number: "301.2 ± 6.0", "2.9*", "2.9 (est.)", "6.1 p", "1.2K".
PLUS_MINUS = r"(?:±|\+/-|\+-)"
_LOOSE_NUMBER = (
    rf"[-+]?{CURRENCY}? ?[-+]?(?:\d{{1,3}}(?:[.,' ]\d{{3}})+|\d+|[.,]\d+)(?:[.,]\d+)?(?:[eE][+-]?\d+)?%?"
)
ANNOTATED = (
    rf"(?P<number>{_LOOSE_NUMBER})(?:(?P<error> ?{PLUS_MINUS} ?{_LOOSE_NUMBER} ?(?:{UNIT})?)"
    r"|(?P<flag> ?(?:[*†‡§?]{1,3}|[¹²³]\)|[ᵃᵇᶜᵈᵉ]|\([^()]{1,24}\)|\[[^\[\]]{1,24}\]))"
    r"|(?P<letters> ?[A-Za-z]{1,8}))"
)
# Statistical offices' flags, and other single letters that are not common units.
FLAG_LETTERS = r"(?:[bcdefnprsuz]{1,3}|[aijoqvwxyADEIJOPQRSUXYZ])"
SUFFIX_POWERS = {  # the power of ten that each suffix stands for
    **dict.fromkeys(["k", "K", "thousand"], 3),
    **dict.fromkeys(["m", "M", "mn", "Mio", "million"], 6),
    **dict.fromkeys(["b", "B", "bn", "Mrd", "billion"], 9),
    **dict.fromkeys(["T", "tn", "trillion"], 12),
}

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = (
    r"(?P<month_name>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_SECONDS = r"(?::(?P<second>\d\d))?(?:[.,](?P<fraction>\d{1,9}))?"
_AM_PM = r" ?(?:(?P<am_pm>[ap])\.?m\.?)?"
_TIME = (
    rf"(?:(?:t|,? +)(?P<hour>\d\d?):(?P<minute>\d\d){_SECONDS}{_AM_PM}"
    r" ?(?:z|utc|gmt)?(?:(?P<zone_sign>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?)?"
)
_AMOUNT = r"\d{1,9}(?:\.\d{1,9})?"

# These match lower-case text. In 01/02/2024, either `part1` or `part2` may be the day.
DATES = (
    rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_TIME}",
    rf"(?P<part1>\d\d?)[-/.] ?(?P<part2>\d\d?)[-/.] ?{_YEAR}{_TIME}",
    rf"{_WEEKDAY}{_DAY}\.?[- /]?{_MONTH}[- /,]*{_YEAR}{_TIME}",
    rf"{_WEEKDAY}{_MONTH}[- ]{_DAY}[-, ]+{_YEAR}{_TIME}",
    r"(?P<year>[12]\d{3})-(?P<month>\d\d)",
    rf"{_MONTH}[- ](?P<year>\d{{4}})",
)
# 14:30, 2:30 pm, 2 days 01:00:00
CLOCK = (
    r"(?P<minus>-?)(?:(?P<days>\d{1,6}) days?,? \+?)?"
    rf"(?P<hour>\d{{1,6}}):(?P<minute>\d\d){_SECONDS}{_AM_PM}"
)
# 1h 30m, PT1M30S
DURATION = (
    rf"(?P<minus>-?)p?(?:(?P<days>{_AMOUNT}) ?d(?:ays?)? ?)?t?(?:(?P<hours>{_AMOUNT}) ?h(?:rs?|ours?)? ?)?"
    rf"(?:(?P<minutes>{_AMOUNT}) ?m(?:ins?|inutes?)? ?)?(?:(?P<seconds>{_AMOUNT}) ?s(?:ecs?|econds?)?)?"
)
# Alone, "5 m" may be metres: a duration needs two parts, or ISO 8601's "PT".
UNAMBIGUOUS_DURATION = r"^-?pt\d|\d ?[dhm][a-z]* ?\d"


class Kind(enum.Enum):
    """What one cell looks like, before anything is known of its column."""

    MISSING = enum.auto()
    VALUE = enum.auto()
    QUANTITY = enum.auto()  # a number and a word: "12 kg" and "6.1 p", but also "1st"
    CENSORED = enum.auto()  # known only to lie past a limit: "<0.5", "n.d."
    TEXT = enum.auto()


_SIMPLE_NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?", re.ASCII)
_TO_ASCII = str.maketrans(LOOKALIKES)
_FORMATTED_NUMBER = re.compile(with_symbols(f"{unsigned_number('.')}|{unsigned_number(',')}"), re.ASCII)
# Python allows a group's name only once in a pattern, so the names are removed.
_OTHER_VALUE = re.compile(re.sub(r"\?P<\w+>", "?:", "|".join([INFINITY, *DATES, CLOCK])), re.ASCII)
# Only the units of a concentration: ">65 years" is more often the name of a column or a group.
CONCENTRATION_UNIT = rf"(?: ?(?:%|pp[mb]|[{_LETTER}]{{1,4}}/\w{{1,5}}))?"
_LIMIT = rf"[-.,\d]+(?:[eE][+-]?\d+)?{CONCENTRATION_UNIT}"
BELOW_LIMIT = rf"(?i:[<≤]=? ?(?:{_LIMIT}|lo[dq]|m?dl)|n\.? ?d\.|b\.?d\.?l\.?)|ND|nd"
ABOVE_LIMIT = rf"[>≥]=? ?{_LIMIT}"
_CENSORED = re.compile(rf"{BELOW_LIMIT}|{ABOVE_LIMIT}|~ ?[-.,\d]+|#{{3,}}")
_ANNOTATED = re.compile(ANNOTATED)
_LONGEST_ANNOTATED = 50  # characters; whole lines are tried as cells too, and are slow to rule out
_LONGEST_VALUE = 400  # characters; the largest float has 309 digits
SHEET_ERROR = r"#(?:(?:N/?A|NV)\b|[A-Z/0]+[!?]|#{3,}$)"  # a spreadsheet's errors
NUMBER_AS_TEXT = r"""^(?:="(.*)"|'([^']*)'?)$"""  # how spreadsheets keep a number as text


def kind_of(cell: str) -> Kind:
    """What a trimmed cell looks like. Numbers, dates and durations are all values."""
    if cell in MISSING:
        return Kind.MISSING
    if cell.startswith(STORED_NUMBER):
        return Kind.VALUE
    if len(cell) > _LONGEST_VALUE:
        return Kind.TEXT
    if _SIMPLE_NUMBER.fullmatch(cell):  # most cells are, and this is many times quicker than what follows
        return Kind.VALUE
    if cell[0] in "='":
        cell = re.sub(NUMBER_AS_TEXT, r"\1\2", cell)
    if not cell.isascii():
        cell = cell.translate(_TO_ASCII)
    if number := _FORMATTED_NUMBER.fullmatch(cell):
        return Kind.QUANTITY if number["unit"] else Kind.VALUE
    lower = cell.lower()
    is_duration = re.search(UNAMBIGUOUS_DURATION, lower) and re.fullmatch(DURATION, lower)
    if is_duration or _OTHER_VALUE.fullmatch(lower):
        return Kind.VALUE
    if len(cell) <= _LONGEST_ANNOTATED and (annotated := _ANNOTATED.fullmatch(cell)):
        return Kind.VALUE if annotated["error"] else Kind.QUANTITY
    return Kind.CENSORED if _CENSORED.fullmatch(cell) else Kind.TEXT


def is_annotated(cell: str) -> bool:
    """Whether the cell is a number with an error, a flag or a suffix such as "K", rather than a unit."""
    match = _ANNOTATED.fullmatch(cell)
    letters = (match["letters"] or "").strip() if match else ""
    return bool(match and (not letters or letters in SUFFIX_POWERS or re.fullmatch(FLAG_LETTERS, letters)))


def is_comment(cell: str) -> bool:
    """Whether a line that starts with this cell is a comment."""
    return cell.startswith("#") and not re.match(SHEET_ERROR, cell)


def is_unlike(cell: str, others: list[str]) -> bool:
    """Whether no other cell has this one's mix of letters and digits, as with "Mean" below "S1" and "S2"."""

    def mix(text: str) -> tuple[bool, bool]:
        return any(map(str.isalpha, text)), any(map(str.isdigit, text))

    return mix(cell) not in map(mix, others)
