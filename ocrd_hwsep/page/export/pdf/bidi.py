"""PDF holds letters as they are seen, and its readers work out the order of reading again."""

import re
import unicodedata

KINDS = {"R": "R", "AL": "R", "L": "L", "EN": "N", "AN": "N", "NSM": "M", "CS": "S", "ES": "S", "ET": "S"}
FORWARD = re.compile(r"L(?:[^R]*[LN])?M*|N(?:S?N)*|.", re.DOTALL)  # what runs from the left inside right-to-left text
BACKWARD = re.compile(r"R(?:[^L]*[RN])?M*|.", re.DOTALL)


def visual_order(text: str) -> str:
    """The letters from left to right. The script with more letters sets the direction of the whole."""
    kinds = "".join(KINDS.get(unicodedata.bidirectional(letter), " ") for letter in text)
    if "R" not in kinds:
        return text
    if kinds.count("R") >= kinds.count("L"):
        return "".join(reversed([text[slice(*run.span())] for run in FORWARD.finditer(kinds)]))
    return "".join(visual_order(text[slice(*run.span())]) for run in BACKWARD.finditer(kinds))
