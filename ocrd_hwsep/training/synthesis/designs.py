"""Kinds of page. Each draws on a sheet with the `Roles` of its page."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from . import fonts
from .author import Content
from .clutter import BLACK, Ruler
from .figures import TINTS, figure
from .parts import (
    captions,
    comb,
    furniture,
    heading,
    initial,
    lettering,
    line_pitch,
    marginalia,
    notes,
    prose,
    side_heading,
    sign,
    words_or_number,
)
from .press import DotMatrix
from .roles import Roles
from .sheet import Sheet
from .text import pick, weighted
from .writer import Writer

RULING = (150, 175, 215), (175, 175, 180), (120, 130, 150), (205, 160, 165), (80, 80, 85)


def book(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Running text in one or two columns; on a mixed page with notes in the margins and between the lines."""
    size, mixed = sheet.size, roles.blend == "mixed"
    left, right = size * rng.uniform(3, 14 if mixed else 6), sheet.width - size * rng.uniform(3, 6)
    top = heading(rng, sheet, roles, size * rng.uniform(3.5, 6), pick(rng, [0, 0, 1, 2]))
    bottom, leading = sheet.height - size * rng.uniform(4, 7), line_pitch(rng, roles.body)
    for y in 2.5 * size, sheet.height - 1.3 * size:
        furniture(rng, sheet, roles.body, left, right, y)
    if rng.random() < 0.22:
        top += figure(rng, sheet, left, top + size, right - left, size * rng.uniform(3, 12), enclose=True) + 2 * size
    if roles.blend != "hand" and rng.random() < 0.2:
        small, bottom = roles.machine(0.75 * size, typed=0), bottom - 7 * size
        prose(rng, sheet, small, (left, bottom + size, right, bottom + 7 * size), line_pitch(rng, small), small)
    interlinear = mixed and rng.random() < 0.4
    glossator = pick(rng, [roles.filler, roles.hand(size * rng.uniform(0.55, 0.8))])
    leading = max(leading, 1.8 * size + 1.9 * glossator.size) if interlinear else leading
    guest = roles.filler if rng.random() < (0.4 if mixed else 0.15) and not interlinear else roles.body
    if guest is not roles.body and roles.blend == "print":
        guest = roles.machine(size, typed=0)
    edges = np.linspace(left, right + 2 * size, 3 if rng.random() < 0.2 else 2)
    if len(edges) == 2 and roles.script.gauge.islower() and bottom - top > 8 * leading and rng.random() < 0.4:
        top = initial(rng, sheet, roles, (left, top, right), leading)
    for start, end in zip(edges, edges[1:] - 2 * size):
        prose(rng, sheet, roles.body, (start, top, end, bottom), leading, guest)
    if interlinear:
        for y in np.arange(top + 1.22 * leading, bottom - leading, leading).tolist():
            if rng.random() < 0.4:
                x = rng.uniform(left, right - 10 * size)
                sheet.write(glossator, x, y, right - x, words=int(rng.integers(1, 4)))
    notes(rng, sheet, roles.filler if mixed else roles.body, int(rng.integers(2, 8) if mixed else rng.integers(2)))


def commentary(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Running text with notes at its side: printed in a smaller face, or on a mixed page mostly written."""
    size, margin = sheet.size, sheet.size * rng.uniform(12, 22)
    top, bottom = heading(rng, sheet, roles, 3 * size, int(rng.integers(2))), sheet.height - 4 * size
    gap = size * rng.uniform(0.4, 2)
    left, right = pick(rng, [(margin, sheet.width - 4 * size), (4 * size, sheet.width - margin)])
    prose(rng, sheet, roles.body, (left, top, right, bottom), line_pitch(rng, roles.body), roles.body)
    start, end = (size, left - gap) if left == margin else (right + gap, sheet.width - size)
    middle = rng.uniform(top, bottom) if rng.random() < 0.3 else top
    printer = roles.stranger(size * rng.uniform(0.6, 0.85))
    marginalia(rng, sheet, printer, (start, top, end, middle - 2 * size))
    marginalia(rng, sheet, roles.filler if roles.blend == "mixed" else printer, (start, middle, end, bottom))


def poster(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Few rows of large letters, as on a notice or a printout, and often a title down the side."""
    size = sheet.size * rng.uniform(1.2, 2)
    dotted = fonts.families(roles.script, "typewriter") and rng.random() < 0.55
    author, left = DotMatrix(rng, roles.script, size) if dotted else roles.machine(size / 1.3, typed=0.1), 2 * size
    if rng.random() < 0.6:
        side_heading(rng, sheet, roles, left + size)
        left += size * rng.uniform(3, 6)
    box = left, 2 * size, sheet.width - 2 * size, sheet.height - 2 * size
    prose(rng, sheet, author, box, line_pitch(rng, author), author)


def chapters(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Short sections, each of which opens with an initial."""
    size, leading = sheet.size, line_pitch(rng, roles.body)
    left, right, y = size * rng.uniform(3, 8), sheet.width - size * rng.uniform(3, 8), 2 * size
    while y + 7 * leading < sheet.height:
        y = initial(rng, sheet, roles, (left, y, right), leading) if roles.script.gauge.islower() else y
        bottom = y + leading * int(rng.integers(1, 4))
        prose(rng, sheet, roles.body, (left, y, right, bottom), leading, roles.body)
        y = heading(rng, sheet, roles, bottom, int(rng.integers(2))) + size * rng.uniform(0, 2)


def newspaper(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """A masthead over narrow columns of small type, with headlines of their own."""
    size, masthead = sheet.size, roles.display(rng.uniform(2, 5.5))
    sheet.write(masthead, 2 * size, size + 1.8 * masthead.size, sheet.width - 4 * size, words=3, align=0.5)
    top, bottom = 2 * size + 2.4 * masthead.size, sheet.height - 2 * size
    author, ruler = roles.machine(size * rng.uniform(0.6, 0.8), typed=0), Ruler(rng, sheet, "solid")
    ruled, leading = rng.random() < 0.6, line_pitch(rng, author)
    gutter = author.size * rng.uniform(0.8 if ruled else 1.4, 2.6)
    edges = np.linspace(2 * size, sheet.width - 2 * size + gutter, pick(rng, [4, 4, 5]))
    for left, right in zip(edges, edges[1:] - gutter):
        middle, headline = rng.uniform(top, bottom - 6 * size), roles.display(rng.uniform(0.8, 1.4))
        prose(rng, sheet, author, (left, top, right, middle), leading, author)
        sheet.new_region()
        sheet.write(headline, left, middle + 2.6 * headline.size, right - left, align=0.5)
        prose(rng, sheet, author, (left, middle + 3.4 * headline.size, right, bottom), leading, author)
        if ruled:
            ruler.down(right + gutter / 2, top, bottom)
    if roles.blend == "mixed":
        notes(rng, sheet, roles.filler, 4)


def notebook(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """The filler's running text on ruled, squared or plain paper, under a printed head if the page is mixed."""
    size, author = sheet.size, roles.filler
    top = heading(rng, sheet, roles, 2 * size, int(rng.integers(2, 5)) if roles.blend == "mixed" else 0)
    leading, left = line_pitch(rng, author), size * rng.uniform(3, 7)
    if rng.random() < 0.6:
        ruler, squared = (
            Ruler(rng, sheet, pick(rng, ["solid", "solid", "worn"]), pick(rng, RULING)),
            rng.random() < 0.35,
        )
        square = leading / pick(rng, [1, 2, 2, 3])
        # Scripts with a headline hang from the rule.
        lift = rng.normal(-1.27, 0.08) if author.script.headline and rng.random() < 0.6 else rng.uniform(0, 0.5)
        for y in np.arange(
            top + 0.7 * leading + lift * author.size, sheet.height, square if squared else leading
        ).tolist():
            ruler.across(0, sheet.width, y)
        for x in np.arange(left - size, sheet.width, square if squared else sheet.width).tolist():
            ruler.down(x, top, sheet.height)
    bottom = sheet.height - size * rng.uniform(3, 9)
    prose(rng, sheet, author, (left, top, sheet.width - 3 * size, bottom), leading, author)
    notes(rng, sheet, author, int(rng.integers(3)))
    if roles.blend == "mixed":
        captions(rng, sheet, roles)


def form(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Prompts, each followed by its answer on a rule, on dots, in a box or in a comb of boxes."""
    size, filler = sheet.size, roles.filler
    top = heading(rng, sheet, roles, 2 * size, int(rng.integers(4)))
    leading = max(size, filler.size) * rng.uniform(3, 4.4)
    ruler = Ruler(rng, sheet, weighted(rng, {"dotted": 4, "solid": 4, "dashed": 1, "worn": 1}))
    frame, combs = Ruler(rng, sheet, "solid", pick(rng, [ruler.colour, *RULING])), pick(rng, [0, 0, 0.2, 0.8])
    sheet.new_region()
    for y in np.arange(top + leading, sheet.height - 3 * size, leading).tolist():
        if rng.random() < 0.25:
            sheet.new_region()
        if rng.random() < 0.15:
            sheet.write(roles.body, 4 * size, y, sheet.width - 8 * size)
            continue
        edges = np.linspace(4 * size, sheet.width - 3 * size, pick(rng, [2, 2, 3]))
        for left, right in zip(edges, edges[1:] - size):
            start = sheet.write(roles.body, left, y, (right - left) / 2, words=int(rng.integers(1, 4))) + size / 2
            luck = rng.random()
            if luck < combs:
                comb(rng, sheet, filler, frame, start + size / 2, right, y)
                continue
            if luck > 0.9:
                frame.box(start, y - 0.65 * leading, right, y + 0.22 * leading)
            elif luck < 0.8:
                ruler.across(start, right, y + 0.1 * size)
            if rng.random() < 0.88:
                x, lift = start + size * rng.uniform(0.2, 3), size * rng.normal(0.2, 0.22)
                sheet.write(filler, x, y - lift, right - x, words_or_number(rng, 0.3), int(rng.integers(1, 5)))
                sheet.join()
    if roles.blend == "mixed" and rng.random() < 0.5:
        sign(rng, sheet, roles, sheet.width * rng.uniform(0.1, 0.6), sheet.height - size * rng.uniform(2, 4))
    notes(rng, sheet, filler, int(rng.integers(3)))


def fields(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """A modern form: each short answer stands apart in a region of its own, in spaced digits or block letters."""
    size = sheet.size
    top = heading(rng, sheet, roles, 2 * size, int(rng.integers(3)))
    edges = np.linspace(3 * size, sheet.width - 2 * size, pick(rng, [2, 3, 3]))
    ruler, boxed, numbers = Ruler(rng, sheet, "solid"), rng.random() < 0.5, pick(rng, [0.3, 0.6, 0.9])
    combs = rng.random() < 0.45
    fillers = [roles.speller(size * rng.uniform(0.95, 1.5)) for _ in range(pick(rng, [1, 1, 4]))]
    for y in np.arange(top + 4 * size, sheet.height - 2 * size, size * rng.uniform(4.5, 6)).tolist():
        for left, right in zip(edges, edges[1:] - size):
            sheet.new_region()
            start = sheet.write(roles.body, left, y, (right - left) / 2.2, words=int(rng.integers(1, 5))) + 3 * size
            sheet.new_region()
            if combs:
                comb(rng, sheet, pick(rng, fillers), ruler, start, right, y)
                continue
            sheet.write(
                pick(rng, fillers), start, y, right - start - size, words_or_number(rng, numbers), pick(rng, [1, 1, 2])
            )
            if boxed:
                ruler.box(start - size, y - 3 * size, right, y + size)


def table(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """A register or a list: heads, and columns of words or numbers, with or without rules and leaders."""
    size, filler = sheet.size, roles.filler if roles.blend != "print" or rng.random() < 0.3 else roles.body
    top = heading(rng, sheet, roles, 2 * size, int(rng.integers(3))) + size
    leading, columns = line_pitch(rng, filler) * 1.1, int(rng.integers(3, 7))
    shares = np.cumsum([0, *rng.uniform(1, 2.6, columns)])
    edges = 3 * size + (sheet.width - 6 * size) * shares / shares[-1]
    rows = np.arange(top, sheet.height - 2 * size, leading)
    ruler = Ruler(rng, sheet, pick(rng, ["solid", "solid", "worn"]), pick(rng, [BLACK] * 4 + [*RULING]))
    style, numbers = pick(rng, ["grid", "grid", "columns", "leaders", "leaders", "bare"]), pick(rng, [0.1, 0.5, 0.5, 1])
    for y in {"grid": rows, "columns": rows[:2]}.get(style, rows[:0]):
        ruler.across(edges[0], edges[-1], y)
    for x in edges if style in ("grid", "columns") else []:
        ruler.down(x, rows[0], rows[-1])
    head, dots, by_column = roles.display(rng.uniform(0.65, 0.95)), Ruler(rng, sheet, "dotted"), rng.random() < 0.5
    sheet.new_region()
    inset = size * rng.uniform(0.3, 0.7)
    for left, right in zip(edges + inset, edges[1:] - inset):
        if by_column:
            sheet.new_region()
        author, content = roles.body if rng.random() < 0.2 else filler, words_or_number(rng, numbers)
        align, words = pick(rng, [0, 0, 0.5, 1]), 1 if content == "number" else 3
        sheet.write(head, left, top + 0.65 * leading, right - left, pick(rng, ["words", "capitals"]), 2, 0.5)
        for y in rows[2:] - leading * rng.uniform(0.12, 0.3):
            if rng.random() < 0.85:
                end = sheet.write(author, left, y, right - left, content, words, align)
                if style == "leaders" and not align:
                    dots.across(end + size / 2, right, y)


def tally(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Narrow columns of lone figures. They stand one below the other, and yet are no stack."""
    size, author = sheet.size, roles.body if roles.blend == "print" else roles.hand(roles.filler.size)
    top, leading = heading(rng, sheet, roles, 2 * size, int(rng.integers(1, 3))), line_pitch(rng, author)
    rows, x = np.arange(top + leading, sheet.height - 2 * size, leading)[:16].tolist(), 3 * size
    ruler, ruled = Ruler(rng, sheet, "solid", pick(rng, [BLACK, *RULING])), rng.random() < 0.7
    while (right := x + author.size * rng.uniform(6, 11)) < sheet.width - 2 * size:
        signs, inset = pick(rng, [1, 1, 1, 2, 3]), author.size * rng.uniform(1, 2)
        sheet.new_region()
        for y in rows:
            if rng.random() < 0.92 and (mark := author.word(author.spell("number")[-signs:], 0)):
                sheet.put(author, mark, x + inset + rng.normal(0, 0.15 * size) * (roles.blend != "print"), y)
        if ruled:
            ruler.down(x, top, sheet.height - size)
        x = right


def card(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Few words: a title page, a postcard, an envelope."""
    size = sheet.size
    top = heading(
        rng, sheet, roles, size * rng.uniform(2, 6), int(rng.integers(2, 7 if roles.blend == "mixed" else 12))
    )
    if sheet.height - top > 12 * size and rng.random() < 0.6:
        figure(rng, sheet, 3 * size, top + 2 * size, sheet.width / 3, size * rng.uniform(4, 9), rng.random() < 0.6)
    ruler, leading = Ruler(rng, sheet, pick(rng, ["dotted", "solid"])), roles.filler.size * rng.uniform(3.5, 5)
    sheet.new_region()
    for y in np.arange(top + leading, sheet.height - 3 * size, leading)[: rng.integers(5)].tolist():
        ruler.across(0.5 * sheet.width, sheet.width - 3 * size, y + size * rng.uniform(0, 0.5))
        sheet.write(roles.filler, 0.52 * sheet.width, y, 0.42 * sheet.width, words=3, align=rng.random())
    notes(rng, sheet, roles.filler, int(rng.integers(1, 5)))
    captions(rng, sheet, roles)


def scraps(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Cuttings from many sources, each a region: no page-wide habit or recurring glyph gives their class away."""
    size, words = sheet.size, pick(rng, [1, 1, 2, 8])
    numbers, shaded = pick(rng, [0, 0, 0, 0.3, 1]), rng.random() < 0.5
    for y in np.arange(4 * size, sheet.height - 2 * size, 5 * size).tolist():
        x = 2 * size
        while x < sheet.width - 14 * size:
            author = roles.stranger(size * rng.uniform(0.8, 1.15))
            author.colour = BLACK
            sheet.new_region()
            end = sheet.write(author, x, y, sheet.width - 2 * size - x, words_or_number(rng, numbers), words)
            if shaded and end > x:
                ground = np.full((int(3.6 * size), int(end - x + size)), rng.uniform(0, 0.12))
                sheet.lay(ground, x - size / 2, y - 2.4 * size, BLACK)
            x = end + 3 * size


def title_page(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Type of very different sizes between ornaments and a device; on a mixed page an owner has been at it."""
    size, y = sheet.size, sheet.size * rng.uniform(2, 6)
    while (room := sheet.height - 3 * size - y) > 5 * size:
        if rng.random() < 0.25:
            width, tall = sheet.width * rng.uniform(0.25, 0.7), min(room, size * rng.uniform(4, 18))
            y += figure(rng, sheet, (sheet.width - width) / 2, y, width, tall, enclose=False) + size
            continue
        author = roles.display(min(room / size / 3, float(np.exp(rng.uniform(-0.4, pick(rng, [0.6, 1.9]))))))
        sheet.new_region()
        content: Content = pick(rng, ["capitals", "capitals", "words"])
        sheet.write(author, 3 * size, y + 1.9 * author.size, sheet.width - 6 * size, content, pick(rng, [1, 3, 7]), 0.5)
        y += 2.5 * author.size + size * rng.uniform(0.3, 3)
    if roles.blend == "mixed":
        notes(rng, sheet, roles.filler, int(rng.integers(1, 4)))


def plate(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """A picture or a specimen that fills the sheet, with a caption or a label."""
    size = sheet.size
    left, top, right, bottom = (size * rng.uniform((1, 1, 1, 6), (8, 5, 8, 14))).tolist()
    figure(rng, sheet, left, top, sheet.width - left - right, sheet.height - top - bottom, False, "image")
    if rng.random() < 0.5:
        lettering(rng, sheet, roles, (left, top + 2 * size, sheet.width - right, sheet.height - bottom))
    captions(rng, sheet, roles)
    notes(rng, sheet, roles.filler, int(rng.integers(1, 5)))


def song(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Staves with words beneath."""
    size = sheet.size
    y = heading(rng, sheet, roles, 2 * size, int(rng.integers(2)))
    while y < sheet.height - 14 * size:
        y += figure(rng, sheet, 3 * size, y, sheet.width - 6 * size, 11 * size, False, "music") + size
        sheet.new_region()
        sheet.write(roles.body, 6 * size, y, sheet.width - 10 * size)
        y += size * rng.uniform(0.5, 3)
    if roles.blend == "mixed":
        notes(rng, sheet, roles.filler, 2)


def letter(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """A head, a few paragraphs, a greeting, and signatures over typed names or else a written sentence."""
    size, author = sheet.size, roles.body if rng.random() < 0.65 else roles.filler
    top = heading(rng, sheet, roles, 2 * size, int(rng.integers(3))) + size
    leading, bottom = line_pitch(rng, author), max(top, sheet.height - size * rng.uniform(14, 24))
    prose(rng, sheet, author, (4 * size, top, sheet.width - 4 * size, bottom), leading, author)
    if rng.random() < 0.25:
        sheet.new_region()
        x, y = sheet.width * rng.uniform(0.05, 0.4), bottom + size * rng.uniform(4, 10)
        sheet.write(roles.filler, x, y, 0.95 * sheet.width - x, words=int(rng.integers(3, 10)))
        return
    for x in sheet.width * np.array([rng.uniform(0.45, 0.6), 0.08])[: pick(rng, [1, 1, 2])]:
        sheet.new_region()
        sheet.write(author, x, bottom + 0.8 * leading, 0.35 * sheet.width, words=2)
        y = bottom + leading + size * rng.uniform(3, 5)
        sign(rng, sheet, roles, x, y)
        if author is roles.body and roles.blend == "mixed" and rng.random() < 0.75:
            sheet.new_region()
            sheet.write(author, x, y + size * rng.uniform(0.5, pick(rng, [2, 4.5])), 0.35 * sheet.width, words=4)


def checklist(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Prompts beside boxes, some of which are ticked on a mixed page; and passages in white on a band."""
    size, ruler = sheet.size, Ruler(rng, sheet, "solid")
    y, side = heading(rng, sheet, roles, 2 * size, 1) + 3 * size, size * rng.uniform(1.4, 2.8)
    ticker, columns = Writer(rng, roles.script, side * rng.uniform(0.45, 0.75)), pick(rng, [1, 2, 3])
    while y < sheet.height - 3 * size:
        if rng.random() < 0.12:
            leading = line_pitch(rng, roles.body)
            bottom = min(sheet.height - size, y + leading * rng.integers(1, 5))
            prose(rng, sheet, roles.body, (4 * size, y, sheet.width - 4 * size, bottom), leading, roles.body)
            sheet.reverse(y - size / 2, bottom + size, pick(rng, [BLACK, *TINTS]))
            y = bottom + 3 * size + side
            continue
        for x in np.linspace(4 * size, sheet.width, columns + 1)[:-1].tolist():
            sheet.new_region()
            ruler.box(x, y - side, x + side, y)
            sheet.write(roles.body, x + side + 1.5 * size, y, sheet.width / columns - 10 * size, words=5)
            if roles.blend == "mixed" and rng.random() < 0.5:
                sheet.put(ticker, ticker.tick(), *rng.normal((x + 0.1 * side, y - 0.1 * side), 0.1 * side))
        y += side + size * rng.uniform(1.2, 2.5)


def flyleaf(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Next to nothing."""
    notes(rng, sheet, roles.filler, int(rng.integers(roles.blend != "print", 3)))


# How often each design is drawn, by the blend of the page.
DESIGNS: dict[str, dict[Callable[[Generator, Sheet, Roles], None], float]] = {
    "print": {book: 6, notebook: 0.5, form: 0.8, fields: 0.9, table: 1.2, card: 1.3, scraps: 1.3}
    | {title_page: 2.2, plate: 2.2, song: 0.7, checklist: 0.6, flyleaf: 0.8, newspaper: 1.8, chapters: 1.5}
    | {commentary: 1.8, poster: 1.5, tally: 0.6},
    "hand": {
        book: 1.5,
        notebook: 6,
        form: 0.4,
        fields: 0.4,
        table: 1.5,
        tally: 0.6,
        card: 0.4,
        scraps: 1.3,
        letter: 1.5,
        flyleaf: 0.4,
    },
    "mixed": {book: 2.5, notebook: 1.5, form: 2.8, fields: 1.8, table: 1.5, tally: 1, card: 1.2}
    | {title_page: 1.5, plate: 1, song: 0.2, letter: 3, checklist: 1.5, newspaper: 0.3, commentary: 2.2},
}
