"""Find JSON among the text around it: a code fence, comments, a title or a footer."""

import json
import re

from ..._base.notes import Note
from ..common.wording import quoted

HEAD = 4096  # characters in which the JSON must start; a judgement
_JSON_START = re.compile(
    r"(?!\s*\[\d+\] *[^\s\[])"  # R's "[1] 3.6 1.8"
    r'\s*(?:\{\s*["}]|\[\s*(?:[\[\]{"]|(?:-?[\d.eE+-]+|null|true|false|NaN|-?Infinity)\s*[,\]]))'
)
_LINE_WITH_BRACKET = re.compile(r"^[ \t]*(?:```\w*[ \t]*)?(?=[\[{])", re.MULTILINE)
_OBJECT_START = re.compile(r'[\[\s]*\{\s*"[^"\n]*"\s*:')
_FENCE = re.compile(r"^[ \t]*(?:```|~~~)[\w-]*", re.MULTILINE)
_DATA_LINE = re.compile(r"^(?![ \t]*(?://|#|/?\*))(?:.*[,;\t|])? *[-+]?\d[\d. ]*$", re.MULTILINE)
_FOOTER_START = re.compile(r"\s*(?:```|~~~)|[ \t]*\n[^\[\]{}\"]*\Z")
# These are judgements.
_MOST_DATA_LINES = 2  # a title may have lines such as "Year;2024", but more of them are a table
_LONGEST_FOOTER = 4096  # characters
_LONGEST_TOKEN = 10  # characters, as in "-Infinity"; an error so near the end is where the head was cut


def json_start(head: str) -> int | None:
    """Where the JSON starts in a file that begins with this text, or None if the file is not JSON."""
    if _JSON_START.match(head):
        return 0
    for line in _LINE_WITH_BRACKET.finditer(head):
        if _JSON_START.match(head, line.end()):
            start = line.end()
            most = _MOST_DATA_LINES if len(head) > 2 * start else 0  # a last remark does not outrank a table
            is_table = len(_DATA_LINE.findall(head, 0, start)) > most
            return start if not is_table and _stands_alone(head, start) else None
    return None


def _stands_alone(head: str, start: int) -> bool:
    """Whether the bracket under a title opens JSON, and not a table's cell such as the class "[0, 10]"."""
    try:
        _, end = json.JSONDecoder(strict=False, parse_int=str).raw_decode(head, start)
    except json.JSONDecodeError as error:
        is_cut = len(head) == HEAD and (error.pos > HEAD - _LONGEST_TOKEN or "Unterminated" in error.msg)
        return is_cut or bool(_OBJECT_START.match(head, start))
    except RecursionError:
        return False
    return bool(re.match(r"\s*\Z| *\n\s*(?:[\[{]|//)", head[end:])) or is_footer(head, end)


def is_footer(text: str, end: int) -> bool:
    """Whether the text after the JSON's end closes its fence, or is a few lines of words."""
    if not (footer := _FOOTER_START.match(text, end)):
        return False
    is_short = footer.end() - end <= _LONGEST_FOOTER
    return is_short and len(_DATA_LINE.findall(footer[0])) <= _MOST_DATA_LINES


def notes_on_wrapping(above: str, below: str) -> list[Note]:
    """A note on the title and one on the footer, in doubt if they may hold data. A fence needs none."""
    notes = []
    for code, side, text in (("title", "above", above), ("footer", "below", below[:_LONGEST_FOOTER])):
        if words := _FENCE.sub("", text).strip():
            has_data = _DATA_LINE.search(words) or _LINE_WITH_BRACKET.search(words)
            notes.append(Note(code, f"Skipped the text {side} the JSON: {quoted(words)}.", bool(has_data)))
    return notes
