"""From bytes to text with plain signs and line ends."""

import re

from jcf_tools.files.errors import MatrixFileError

COLOUR = re.compile(r"\x1b\[[\d;]*m")  # the codes of a terminal
FULL_WIDTH = {0xFEE0 + code: chr(code) for code in range(0x21, 0x7F)}  # from East Asian keyboards
PLAIN = FULL_WIDTH | str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63", "-")  # the minus and its look-alikes
    | dict.fromkeys("\r\f\v\x85\u2028\u2029", "\n")
    | dict.fromkeys("\u201c\u201d", '"')
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\x1a", "")  # invisible
    | dict.fromkeys("⎡⎢⎣⎤⎥⎦⎛⎜⎝⎞⎟⎠", " ")  # the pieces of tall brackets
    | {"\u2044": "/", "│": "|"}
)


def decode(data: bytes) -> str:
    """The text of a file, in whichever encoding."""
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise MatrixFileError(
                f"the {encoding} text is damaged at byte {error.start}"
            ) from error
        # Windows code pages agree on all that a number is made of; only labels can come out wrong.
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise MatrixFileError("the file is neither text nor a known binary format")
    text = COLOUR.sub("", normalize(text))
    if not text or text.isspace():
        raise MatrixFileError("the file is empty")
    return text


def normalize(text: str) -> str:
    """Text with one kind of line end and of minus sign, and nothing invisible."""
    if text.isascii() and not any(character in text for character in "\r\f\v\x1a"):
        return text
    return text.replace("\r\n", "\n").translate(PLAIN)


def _encoding(data: bytes) -> str:
    for encoding in "utf-32", "utf-16":  # in this order, as one mark starts with the other
        if data.startswith(("\ufeff".encode(f"{encoding}-le"), "\ufeff".encode(f"{encoding}-be"))):
            return encoding
    # Without a mark, UTF-16 shows in the zero that is half of every digit.
    head = data[:10_000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(odd - even) > len(head) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"
