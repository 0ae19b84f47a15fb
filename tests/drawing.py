"""Pages of plain rectangles, whose lines and words are known exactly."""

import numpy as np

HEIGHT = 20


def write(ink, left, top, words, height=HEIGHT, space=None):
    """Hollow letters in a row; `words` gives the number in each word. Returns each word's left edge."""
    width, gap, edge, starts = int(0.6 * height), height // 7, height // 7, []
    for letters in words:
        starts.append(left)
        for _ in range(letters):
            ink[top : top + height, left : left + width] = True
            ink[top + edge : top + height - edge, left + edge : left + width - edge] = False
            left += width + gap
        left += space or int(0.8 * height)
    return starts


def paragraph(lines=5, words=(3, 5, 2, 4, 6), height=HEIGHT):
    ink = np.zeros(((2 * lines + 3) * height, 26 * height), bool)
    for line in range(lines):
        write(ink, 2 * height, (2 + 2 * line) * height, np.roll(words, line), height)
    return ink


def scanned(ink, paper=235, level=30):
    return np.where(ink, level, paper).astype(np.uint8)
