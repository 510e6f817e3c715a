"""Tell a file's format from its signature, the bytes that it starts with."""

import re

from ..._base.errors import DataError
from ..source.content import Content

_SIGNATURES = {
    "xls": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1(?:\x15|.*\0)",  # text could start with "PAR1" too, so binary bytes must follow
    "npy": rb"\x93NUMPY",
    "sav": rb"\$FL[23]@",
    "por": rb"(?:[^\r\n]{0,80}\r?\n){5}[^\r\n]{56}SPSSPORT",  # after 456 characters, in lines of 80
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "sas7bdat": rb"\x00{12}\xc2\xea\x81\x60",
    "xpt": rb"HEADER RECORD\*{7}LIB",
    "rdata": rb"RD[XAB][23]\n[XAB]\n",
    "rds": rb"X\n\0\0\0[\2\3]|B\n[\2\3]\0\0\0|A\n[23]\n\d{6}\n(?:131840|197888)\n",
}
# The signatures of files that hold no table, so that the error can name the kind of file.
_NOT_TABLES = {
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP|BM....\x00{4}": "an image",
    rb"....ftyp|RIFF....(?:WAVE|AVI )|ID3[\x02-\x04]|OggS\x00": "a photo, a sound or a video",
    rb"\{\\rtf": "a rich-text document",
    rb"(?i:(?:\xef\xbb\xbf)?\s*<(?:!doctype|html|\?xml|table|svg|head|meta)\b)": "a web page or XML",
    rb"SQLite format 3": "a database",
    rb"\x89HDF|MATLAB \d|CDF[\x01\x02]": "an HDF5, MATLAB or netCDF file",
    rb"ARROW1|FEA1": "an Arrow file",
    rb"\x80[\x02-\x05]": "a Python pickle",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar[\x00 ]|\x1f\x8b|PK\x03\x04": "an archive",
    rb"\x7fELF|MZ\x90\x00": "a program",
}


def detect_format(content: Content) -> str:
    """The name of a binary format, or "text". Refuses the kinds of file that are known to hold no table."""
    head = content.head(1024)
    if not head:
        raise DataError("The file is empty.")
    if content.workbook:
        return content.workbook
    for file_format, signature in _SIGNATURES.items():
        if re.match(signature, head, re.DOTALL):
            return file_format
    for signature, what in _NOT_TABLES.items():
        if re.match(signature, head, re.DOTALL):
            raise DataError(f"This is {what}, which cannot be read as a table; save the data as CSV or xlsx.")
    return "text"
