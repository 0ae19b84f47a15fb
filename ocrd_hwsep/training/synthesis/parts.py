"""What pages are made of: headings, paragraphs, notes, captions and the like."""

import numpy as np
from numpy.random import Generator

from ...layout import HAND, ROUTE_OF, Mark
from .author import Author, Content, assemble
from .clutter import BLACK, Ruler
from .figures import TINTS
from .roles import Roles
from .sheet import Sheet, turned
from .text import pick


def line_pitch(rng: Generator, author: Author) -> float:
    tall = 0.45 * (author.script.shaped or author.script.square)
    return author.size * (tall + (rng.uniform(2.3, 4) if ROUTE_OF[author.kind] == HAND else rng.uniform(2, 3.4)))


def words_or_number(rng: Generator, numbers: float) -> Content:
    return "number" if rng.random() < numbers else "words"


def heading(rng: Generator, sheet: Sheet, roles: Roles, y: float, lines: int) -> float:
    """Centred lines in display faces, from y down. Returns where they end."""
    for index in range(lines):
        author = roles.display(rng.uniform(1.1, 2.4) if index == 0 or rng.random() < 0.2 else rng.uniform(0.4, 1.2))
        if y + 3.5 * author.size > sheet.height - 2 * sheet.size:
            break
        if index == 0 or rng.random() < 0.5:
            sheet.new_region()
        content: Content = "capitals" if rng.random() < 0.4 else "words"
        words, align = int(rng.integers(2, 8)), pick(rng, [0.5, 0.5, 0.5, 0, 1])
        sheet.write(author, 0.1 * sheet.width, y + 2 * author.size, 0.8 * sheet.width, content, words, align)
        if roles.blend != "hand" and rng.random() < 0.05:
            sheet.reverse(y, y + 3 * author.size, pick(rng, [BLACK, BLACK, *TINTS]))
        y += 3.2 * author.size
        if rng.random() < 0.2:
            inset = rng.uniform(0.1, 0.45) * sheet.width
            Ruler(rng, sheet, pick(rng, ["solid", "worn"])).across(inset, sheet.width - inset, y)
            y += sheet.size / 2
    return y


def prose(
    rng: Generator, sheet: Sheet, author: Author, box: tuple[float, float, float, float], leading: float, guest: Author
) -> None:
    """Paragraphs in a box of left, top, right and bottom. If `guest` is another author, it fills gaps in some lines."""
    left, top, right, bottom = box
    align, width = float(author.script.right_to_left), right - left
    sheet.new_region()
    if author.script.square and rng.random() < 0.6:
        stacks(rng, sheet, author, box)
        return
    for y in np.arange(top + 0.7 * leading, bottom, leading).tolist():
        luck = rng.random()
        if guest is not author and luck < 0.4:
            start = sheet.write(author, left, y, rng.uniform(0.1, 0.6) * width) + sheet.size
            end = sheet.write(
                guest, start, y + rng.normal(0, 0.15) * sheet.size, right - start, words_or_number(rng, 0.35), 2
            )
            sheet.join()
            if luck < 0.25:
                Ruler(rng, sheet, pick(rng, ["dotted", "solid"])).across(start, end, y + 0.2 * sheet.size)
            sheet.write(author, end + sheet.size, y, right - end - sheet.size)
            sheet.join()
        elif luck > 0.85:
            sheet.write(author, left, y, width, words=int(rng.integers(1, 6)), align=align)
            if luck > 0.92:
                sheet.new_region()
        else:
            indent = sheet.size * abs(rng.normal(0, 0.5)) * (ROUTE_OF[author.kind] == HAND)
            end = sheet.write(author, left + indent, y, width - indent, align=align)
            if 0.82 < luck < 0.85:
                Ruler(rng, sheet, "solid", author.colour).across(left, (left + end) / 2, y + 0.35 * author.size)


def stacks(rng: Generator, sheet: Sheet, author: Author, box: tuple[float, float, float, float]) -> None:
    """Columns of upright signs, from the right, and now and then between rules."""
    left, top, right, bottom = box
    pitch, ruler = author.size * rng.uniform(2.7, 4.2), Ruler(rng, sheet, "solid") if rng.random() < 0.3 else None
    for x in np.arange(right - pitch / 2, left + pitch / 2, -pitch).tolist():
        if mark := author.stack((bottom - top) * pick(rng, [1, 1, 1, rng.random()])):
            sheet.put(author, mark, x, top + 2 * author.size, stacked=True)
        if ruler and bottom > top:
            ruler.down(x - pitch / 2, top, bottom)


def initial(rng: Generator, sheet: Sheet, roles: Roles, box: tuple[float, float, float], leading: float) -> float:
    """A capital of several rows at a left and top, with these rows up to the right. Returns where they end."""
    (left, top, right), rows = box, int(rng.integers(2, 5))
    cutter = roles.display(((rows - 1) * leading + 1.4 * roles.body.size) / 1.45 / roles.size)
    if not (letter := cutter.word(roles.script.consonants[rng.integers(12)].upper(), 0)):
        return top
    sheet.new_region()
    sheet.put(cutter, letter, left, top + (rows - 0.3) * leading)
    left += letter.advance + sheet.size * rng.uniform(0.2, 1)
    for row in range(rows):
        sheet.write(roles.body, left, top + (row + 0.7) * leading, right - left)
    return top + rows * leading


def notes(rng: Generator, sheet: Sheet, author: Author, count: int) -> None:
    """Lone words and numbers, at any angle. They go where there is room, but a pen may also cross the text."""
    by_hand = ROUTE_OF[author.kind] == HAND
    for _ in range(count):
        content: Content = pick(rng, ["words", "words", "number", "number"])
        stacked, room = rng.random() < (0.3 if author.script.square else 0.05), sheet.size * rng.uniform(7, 26)
        words = int(rng.integers(1, 5)) if content == "words" else 1
        if not (mark := author.stack(room) if stacked else author.line(room, content, words)):
            continue
        slants = rng.normal(0, 3), rng.normal(0, 14 if by_hand else 5), rng.uniform(-90, 90) * by_hand
        degrees = 0 if stacked else pick(rng, [0, 0, 0, 0, *slants, *slants[:2], pick(rng, [90, 90, -90])])
        slanted, corners = turned(mark, degrees)
        low, high = (corner - (slanted.start, slanted.baseline) for corner in (corners.min(0), corners.max(0)))
        careless, clear = by_hand and rng.random() < 0.1, (sheet.size, 0)
        for place in rng.uniform(sheet.size, (sheet.width - sheet.size, sheet.height - sheet.size), (60, 2)):
            if careless or sheet.is_free(*place + low - clear, *place + high + clear):
                sheet.new_region()
                sheet.put(author, mark, place[0], place[1], degrees, stacked)
                break


def marginalia(rng: Generator, sheet: Sheet, author: Author, box: tuple[float, float, float, float]) -> None:
    """Short paragraphs down a margin, close to the text: a reader's, or the printer's own side notes."""
    left, top, right, bottom = box
    leading, y = 0.9 * line_pitch(rng, author), top + sheet.size * rng.uniform(1, 12)
    while y < bottom:
        sheet.new_region()
        for _ in range(min(int(rng.geometric(0.4)), 1 + int((bottom - y) / leading))):
            sheet.write(author, left, y, right - left, words_or_number(rng, 0.15))
            y += leading
        y += sheet.size * rng.uniform(2, 18)


def side_heading(rng: Generator, sheet: Sheet, roles: Roles, x: float) -> None:
    """A title of upright letters, one below the other."""
    author = roles.display(rng.uniform(0.9, 1.7))
    if mark := author.stack(sheet.height * rng.uniform(0.3, 0.7)):
        sheet.new_region()
        sheet.put(author, mark, x, sheet.height * rng.uniform(0.08, 0.25), stacked=True)


def sign(rng: Generator, sheet: Sheet, roles: Roles, x: float, y: float) -> None:
    """A signature, in a hand of its own."""
    signer = roles.hand(sheet.size * rng.uniform(1, 1.5))
    if name := signer.line(min(30 * sheet.size, sheet.width - x - sheet.size), "signature", int(rng.integers(1, 3))):
        sheet.new_region()
        sheet.put(signer, name, x, y, rng.normal(3, 5))
        sheet.marks += [Mark("signature", 1.0, line.polygon) for line in sheet.blocks[-1]]


def captions(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Small print along the foot and wherever there is room, as publishers and stationers put it."""
    author, y = roles.display(rng.uniform(0.3, 0.65)), sheet.height - 1.2 * sheet.size
    content: Content = "capitals" if rng.random() < 0.4 else "words"
    if sheet.is_free(0, y - 2 * author.size, sheet.width, y):
        sheet.new_region()
        sheet.write(
            author, 3 * sheet.size, y, sheet.width - 6 * sheet.size, content, int(rng.integers(3, 12)), rng.random()
        )
    notes(rng, sheet, roles.display(rng.uniform(0.3, 0.9)), int(rng.integers(1, 5)))


def lettering(rng: Generator, sheet: Sheet, roles: Roles, box: tuple[float, float, float, float]) -> None:
    """The names on a map or the key letters of a plate: printed into the picture, and at any angle."""
    authors = [roles.display(rng.uniform(0.35, 0.9)) for _ in range(3)]
    taken, slanted = np.zeros_like(sheet.truth), pick(rng, [0.1, 0.5, 0.8])
    for x, y in rng.uniform(box[:2], box[2:], (rng.integers(4, 60), 2)).astype(int).tolist():
        author, degrees = pick(rng, authors), rng.uniform(-70, 70) * (rng.random() < slanted)
        mark = author.line(12 * sheet.size, pick(rng, ["words", "words", "words", "capitals", "number"]), 1)
        reach = int(mark.advance) if mark else 0
        rise = int(abs(np.sin(np.radians(degrees))) * reach + author.size)
        window = np.s_[max(0, y - rise) : y + rise, x : x + reach]
        if mark and x + reach < box[2] and not taken[window].any() and sheet.light[window].mean() > 190:
            taken[window] = 1
            sheet.new_region()
            sheet.put(author, mark, x, y, degrees)


def watermark(rng: Generator, sheet: Sheet, roles: Roles) -> None:
    """Pale words at a slant, once or again and again. Nobody wants them read, so they are no writing."""
    author = roles.display(rng.uniform(0.9, 3))
    if not (mark := author.line(sheet.width / 2, pick(rng, ["words", "capitals"]), int(rng.integers(1, 4)))):
        return
    cover = turned(mark, pick(rng, [1, 1, -1]) * rng.uniform(20, 55))[0].cover * rng.uniform(0.12, 0.4)
    down, across = np.multiply(cover.shape, rng.uniform(1.05, 2.2, 2)) + 2 * sheet.size
    for y in np.arange(-rng.uniform(0, down), sheet.height, down).tolist():
        for x in np.arange(-rng.uniform(0, across), sheet.width, across).tolist():
            sheet.lay(cover, x, y, author.colour)


def furniture(rng: Generator, sheet: Sheet, author: Author, left: float, right: float, y: float) -> None:
    """Page numbers, running heads, signature marks and catchwords: they stand alone, and yet are the body's."""
    for align in 0, 0.5, 1:
        if rng.random() < 0.45:
            spelling = pick(rng, [author.spell("number")[:2], author.spell("capitals")[:1], author.spell("words")])
            if mark := author.word(spelling, 0):
                sheet.new_region()
                sheet.put(author, mark, left + align * (right - left - mark.advance), y)


def comb(rng: Generator, sheet: Sheet, author: Author, ruler: Ruler, left: float, right: float, y: float) -> None:
    """A row of boxes, with one digit or capital in each of the first."""
    side = author.size * rng.uniform(1.7, 2.8)
    gap, tall = side * pick(rng, [0, *rng.uniform(0.05, 0.25, 2)]), author.size * rng.uniform(2.1, 3)
    top = y - 0.72 * author.size - tall / 2
    content: Content = "capitals" if rng.random() < 0.4 else "number"
    signs = "".join(author.spell(content) for _ in range(pick(rng, [0, 1, 1, 2, 2, 2])))
    pieces, unsteady = [], 0.08 * author.size * (ROUTE_OF[author.kind] == HAND)
    for index in range(min(int((right - left) / side), len(signs) + int(rng.integers(9)))):
        ruler.box(left + index * side, top, left + (index + 1) * side - gap, top + tall)
        if signs[index : index + 1].isalnum() and (mark := author.word(signs[index], 0)):
            pieces.append((mark, (index + 0.5) * side - (mark.advance + gap) / 2, rng.normal(0, unsteady)))
    if pieces:
        sheet.put(author, assemble(pieces), left, y)
