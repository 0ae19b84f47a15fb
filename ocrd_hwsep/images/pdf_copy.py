"""A scanned page of a PDF as a PDF of its own, without the text that an earlier OCR left on it."""

from pathlib import Path
from typing import Any

import pikepdf

from .pdf import scanned_page

SHOWING = ("Tj", "TJ", "'", '"')
INVISIBLE = 3  # a mode of rendering text


def copy_of_scan(path: Path, number: int) -> pikepdf.Pdf | None:
    """None unless a scan fills the page."""
    if not (found := scanned_page(path, number)):
        return None
    page, has_vectors = found
    page.remove_unreferenced_resources()  # some files list the images of all pages on each
    pdf = pikepdf.new()
    pdf.pages.append(page)
    pdf.pages[0].Contents = pdf.make_stream(_without_text(pdf.pages[0].obj, has_vectors, set()))
    return pdf


def _without_text(holder: Any, keep_visible: bool, seen: set[tuple[int, int]]) -> bytes:
    """The content of a page or a form. The forms in it are changed in place."""
    for _, form in holder.get("/Resources", {}).get("/XObject", {}).items():  # an older pikepdf has no values()
        if form.get("/Subtype") == "/Form" and form.objgen not in seen:
            seen.add(form.objgen)
            form.write(_without_text(form, keep_visible, seen))
    modes, kept = [0], []
    for instruction in pikepdf.parse_content_stream(holder):
        operator = str(instruction.operator)
        if operator == "q":
            modes.append(modes[-1])
        elif operator == "Q" and len(modes) > 1:
            modes.pop()
        elif operator == "Tr":
            modes[-1] = int(str(instruction.operands[0]))
        if operator not in SHOWING or (keep_visible and modes[-1] != INVISIBLE):
            kept.append(instruction)
    return pikepdf.unparse_content_stream(kept) + b"\nQ" * (len(modes) - 1)
