"""How cells are spelled. The patterns suit both Python's ``re`` and Arrow's RE2."""

import enum
import re

from .wording import STORED_NUMBER

UNSAVED_FORMULA = "#FORMULA!"  # stands in a sheet's cell whose formula has no saved result
# Case matters: "Na" is sodium and "Nan" a name.
MISSING = frozenset(
    {"", ".", "..", "...", "-", "--", "---", "–", "—", "−", "?", "\\N", "None", "missing", "Missing"}
    | {"NA", "na", "N/A", "n/a", "N/a", "n.a.", "N.A.", "<NA>", "NaN", "nan", "NAN", "-nan", "NaT"}
    | {"null", "NULL", "Null", "(null)", "#N/A", "#NA", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?"}
    | {"#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!", "#NV", "#WERT!", "#ZAHL!", "#BEZUG!"}
    | {UNSAVED_FORMULA}
)

# Typographic characters and their ASCII forms. Unicode's own table would also turn 10² into 102.
LOOKALIKES = {
    **dict.fromkeys("−–‐‑－", "-"),
    **dict.fromkeys("\xa0\u202f\u2009\u2007", " "),
    **dict(zip("０１２３４５６７８９．，＋％’", "0123456789.,+%'", strict=True)),
}

SYMBOL = r"(?:(?:US|R|A|C|NZ|HK)?\$|[€£¥￥₹₩₽₺₪฿¢]|USD|EUR|GBP|CHF)"
_LETTER = "A-Za-zµμ°º℃℉ΩÅčłé"
UNIT = rf"[{_LETTER}][{_LETTER}/²³·]{{0,11}}[23.]?"
INFINITY = r"[+-]?(?i:inf|infinity)"
PLAIN_NUMBER = re.compile(r"[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?|-?[Ii]nf", re.ASCII)


def digits(decimal: str) -> str:
    """An unsigned number with this decimal mark, its thousands grouped or not."""
    mark = re.escape(decimal)
    group = "," if decimal == "." else r"\."
    grouped = "|".join(rf"[1-9]\d{{0,2}}(?:{between}\d{{3}})+" for between in (group, " ", "'"))
    if decimal == ".":
        grouped += r"|[1-9]\d?(?:,\d\d)+,\d{3}"  # lakhs and crores
    bare_mark = r"|\d+\." if decimal == "." else ""
    return rf"(?:(?:\d+(?:{mark}\d+)?|{mark}\d+{bare_mark})(?:[eE][+-]?\d+)?|(?:{grouped})(?:{mark}\d+)?)"


def dressed(number: str) -> str:
    """A number with a currency, a percent sign, a unit, or an accountant's brackets."""
    return (
        rf"(?P<lead>[+(-]?) ?(?P<before>{SYMBOL}?) ?(?P<sign>[+(-]?)(?P<digits>{number})(?P<close>[)-]?)"
        rf" ?(?:(?P<after>{SYMBOL}|[%‰])|(?P<unit>{UNIT}))?(?P<end>\)?)"
    )


# What may follow a number: "301.2 ± 6.0", "2.9*", "2.9 (est.)", "6.1 p", "1.2K".
PLUS_MINUS = r"(?:±|\+/-|\+-)"
_FIGURE = rf"[-+]?{SYMBOL}? ?[-+]?(?:\d{{1,3}}(?:[.,' ]\d{{3}})+|\d+|[.,]\d+)(?:[.,]\d+)?(?:[eE][+-]?\d+)?%?"
ANNOTATED = (
    rf"(?P<number>{_FIGURE})(?:(?P<error> ?{PLUS_MINUS} ?{_FIGURE} ?(?:{UNIT})?)"
    r"|(?P<flag> ?(?:[*†‡§?]{1,3}|[¹²³]\)|[ᵃᵇᶜᵈᵉ]|\([^()]{1,24}\)|\[[^\[\]]{1,24}\]))"
    r"|(?P<letters> ?[A-Za-z]{1,8}))"
)
# Statistical offices' flags, and other single letters that are not common units.
FLAG_LETTERS = r"(?:[bcdefnprsuz]{1,3}|[aijoqvwxyADEIJOPQRSUXYZ])"
POWERS = {
    **dict.fromkeys(["k", "K", "thousand"], 3),
    **dict.fromkeys(["m", "M", "mn", "Mio", "million"], 6),
    **dict.fromkeys(["b", "B", "bn", "Mrd", "billion"], 9),
    **dict.fromkeys(["T", "tn", "trillion"], 12),
}

MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = (
    r"(?P<name>jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\.?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_SECONDS = r"(?::(?P<second>\d\d))?(?:[.,](?P<fraction>\d{1,9}))?"
_HALF = r" ?(?:(?P<half>[ap])\.?m\.?)?"
_TIME = (
    rf"(?:(?:t|,? +)(?P<hour>\d\d?):(?P<minute>\d\d){_SECONDS}{_HALF}"
    r" ?(?:z|utc|gmt)?(?:(?P<west>[+-])(?P<zone_hours>\d\d):?(?P<zone_minutes>\d\d)?)?)?"
)
_AMOUNT = r"\d{1,9}(?:\.\d{1,9})?"

# These match lower-case text. In 01/02/2024, either of `one` and `other` may be the day.
DATES = (
    rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?){_TIME}",
    rf"(?P<one>\d\d?)(?P<between>[-/.]) ?(?P<other>\d\d?)[-/.] ?{_YEAR}{_TIME}",
    rf"{_WEEKDAY}{_DAY}\.?[- /]?{_MONTH}[- /,]*{_YEAR}{_TIME}",
    rf"{_WEEKDAY}{_MONTH}[- ]{_DAY}[-, ]+{_YEAR}{_TIME}",
    r"(?P<year>[12]\d{3})-(?P<month>\d\d)",
    rf"{_MONTH}[- ](?P<year>\d{{4}})",
)
# 14:30, 2:30 pm, 2 days 01:00:00
CLOCK = (
    r"(?P<minus>-?)(?:(?P<days>\d{1,6}) days?,? \+?)?"
    rf"(?P<hour>\d{{1,6}}):(?P<minute>\d\d){_SECONDS}{_HALF}"
)
# 1h 30m, PT1M30S
SPAN = (
    rf"(?P<minus>-?)p?(?:(?P<days>{_AMOUNT}) ?d(?:ays?)? ?)?t?(?:(?P<hours>{_AMOUNT}) ?h(?:rs?|ours?)? ?)?"
    rf"(?:(?P<minutes>{_AMOUNT}) ?m(?:ins?|inutes?)? ?)?(?:(?P<seconds>{_AMOUNT}) ?s(?:ecs?|econds?)?)?"
)
# Alone, "5 m" may be metres: a span needs two parts, or ISO 8601's "PT".
SPAN_SIGN = r"^-?pt\d|\d ?[dhm][a-z]* ?\d"


class Kind(enum.Enum):
    """What one cell looks like, before anything is known of its column."""

    MISSING = enum.auto()
    VALUE = enum.auto()
    QUANTITY = enum.auto()  # a number and a word: "12 kg" and "6.1 p", but also "1st"
    CENSORED = enum.auto()  # stands in for a value: "<0.5", "n.d."
    TEXT = enum.auto()


_PLAIN = re.compile(r"-?\d+(?:\.\d+)?(?:e[+-]\d+)?", re.ASCII)
_TIDY = str.maketrans(LOOKALIKES)
_NUMBER = re.compile(dressed(f"{digits('.')}|{digits(',')}"), re.ASCII)
# Python allows a group's name only once in a pattern, so the names are taken out.
_OTHER_VALUE = re.compile(re.sub(r"\?P<\w+>", "?:", "|".join([INFINITY, *DATES, CLOCK])), re.ASCII)
# Only the units of a concentration: ">65 years" is more often the name of a column or a group.
_AMOUNT_UNIT = rf"(?: ?(?:%|pp[mb]|[{_LETTER}]{{1,4}}/\w{{1,5}}))?"
BELOW_LIMIT = rf"(?i:[<≤]=? ?(?:[-.,\d]+{_AMOUNT_UNIT}|lo[dq]|m?dl)|n\.? ?d\.|b\.?d\.?l\.?)|ND|nd"
ABOVE_LIMIT = rf"[>≥]=? ?[-.,\d]+{_AMOUNT_UNIT}"
_CENSORED = re.compile(rf"{BELOW_LIMIT}|{ABOVE_LIMIT}|~ ?[-.,\d]+|#{{3,}}")
_ANNOTATED = re.compile(ANNOTATED)
_LONGEST_ANNOTATED = 50  # whole lines are tried as cells too, and take long to rule out
NOT_A_COMMENT = r"#(?:(?:N/?A|NV)\b|[A-Z/0]+[!?]|#{3,}$)"  # a spreadsheet's errors
WRAPPED = r"""^(?:="(.*)"|'([^']*)'?)$"""  # how spreadsheets keep a number as text


def kind_of(cell: str) -> Kind:
    """What a trimmed cell looks like. Numbers, dates and durations are all values."""
    if cell in MISSING:
        return Kind.MISSING
    if cell.startswith(STORED_NUMBER):
        return Kind.VALUE
    if len(cell) > 400:
        return Kind.TEXT
    if _PLAIN.fullmatch(cell):  # most cells are, and this is many times quicker than what follows
        return Kind.VALUE
    if cell[0] in "='":
        cell = re.sub(WRAPPED, r"\1\2", cell)
    if not cell.isascii():
        cell = cell.translate(_TIDY)
    if number := _NUMBER.fullmatch(cell):
        return Kind.QUANTITY if number["unit"] else Kind.VALUE
    lower = cell.lower()
    if _OTHER_VALUE.fullmatch(lower) or (re.search(SPAN_SIGN, lower) and re.fullmatch(SPAN, lower)):
        return Kind.VALUE
    if len(cell) <= _LONGEST_ANNOTATED and (annotated := _ANNOTATED.fullmatch(cell)):
        return Kind.VALUE if annotated["error"] else Kind.QUANTITY
    return Kind.CENSORED if _CENSORED.fullmatch(cell) else Kind.TEXT


def is_annotated(cell: str) -> bool:
    """Whether the cell is a number with an error, a flag or a suffix such as "K", rather than a unit."""
    match = _ANNOTATED.fullmatch(cell)
    letters = (match["letters"] or "").strip() if match else ""
    return bool(match) and (not letters or letters in POWERS or bool(re.fullmatch(FLAG_LETTERS, letters)))


def is_comment(cell: str) -> bool:
    """Whether a line that starts so is a comment."""
    return cell.startswith("#") and not re.match(NOT_A_COMMENT, cell)
