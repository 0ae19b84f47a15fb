"""A searchable PDF: the scans, invisible text on their words, and a bookmark for each page with finds."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import pikepdf
from ocrd_models.ocrd_page import PageType

from ....runtime.file_names import printable
from ...finds import finds_of
from ...orientation import orientation_of
from ...regions import read_layout
from .scan import Original, scan_as_pdf
from .text_layer import add_text
from .words import placed_words


def write_sheet(page: PageType, name: str, image: Path, original: Original | None, target: Path) -> None:
    """A PDF of one page. Its title is its bookmark, if it needs one."""
    with scan_as_pdf(image, (page.imageWidth, page.imageHeight), original) as pdf:
        add_text(pdf, placed_words(page), (page.imageWidth, page.imageHeight))
        pdf.pages[0].rotate(90 * round(orientation_of(page) / 90), relative=True)
        counts = Counter(find.kind for find in finds_of(read_layout(page)))
        finds = ", ".join(f"{number} {kind}{'s' * (number > 1)}" for kind, number in counts.items())
        pdf.docinfo["/Title"] = printable(f"{name}: {finds}") if finds else ""
        pdf.save(target, stream_decode_level=pikepdf.StreamDecodeLevel.none)


def bind_pdf(sheets: Sequence[Path], title: str, target: Path) -> None:
    with pikepdf.new() as pdf:
        bookmarks, version = [], "1.5"
        for number, path in enumerate(sheets):
            with pikepdf.open(path) as sheet:
                pdf.pages.append(sheet.pages[0])
                version = max(version, sheet.pdf_version)
                if label := str(sheet.docinfo["/Title"]):
                    bookmarks.append(pikepdf.OutlineItem(label, number))
        if bookmarks:
            with pdf.open_outline() as outline:
                outline.root.extend(bookmarks)
            pdf.Root.PageMode = pikepdf.Name.UseOutlines
        pdf.docinfo["/Title"], pdf.docinfo["/Creator"] = title, "ocrd_hwsep"
        pdf.save(target, min_version=version, stream_decode_level=pikepdf.StreamDecodeLevel.none)
