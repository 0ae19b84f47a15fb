"""From classified words to the labelled layout: lines of one kind, and a label for every segment."""

from dataclasses import replace
from itertools import accumulate, groupby, pairwise

import cv2
import numpy as np

from ..layout import CLASSES, HAND, NOISE, NOWHERE, ROUTE_OF, Label, Line, Region, Word, decide, route_probabilities
from ..learn.classifier import Classifier
from ..lines.outline import Envelope, outline
from ..lines.rows import Cut, Row, in_pixels
from ..lines.words import WordTable
from .method import Vote
from .vote import WEIGHTED

EMPTY = Label(CLASSES[NOISE])


def handwriting_of(regions: list[Region]) -> list[Region]:
    """The regions that hold handwriting, with those lines only."""
    kept = []
    for region in regions:
        if lines := [line for line in region.lines if line.label and line.label.route == "hand"]:
            label, ink = max(lines, key=lambda line: line.ink).label, sum(line.ink for line in lines)
            kept.append(replace(region, lines=lines, label=label, ink=ink, hand=1.0, mixed=False))
    return kept


class Verdicts:
    """What the classifier said of a page's words."""

    def __init__(self, words: WordTable, probabilities: np.ndarray) -> None:
        self.ink, self.probabilities = words.ink, probabilities
        self.kind, self.confidence = decide(probabilities), route_probabilities(probabilities).max(axis=1)
        self.route = ROUTE_OF[self.kind]
        # Only a model with a net has learned from real noise, and so knows how likely a line is to be none.
        self.real = 1 - probabilities[:, NOISE] if words.seen.size else np.ones(len(words))

    def label(self, word: int) -> Label:
        return Label(CLASSES[self.kind[word]], float(self.confidence[word]))

    def writing(self, words: np.ndarray) -> np.ndarray:
        return words[self.route[words] != NOWHERE]

    def poll(self, words: np.ndarray, vote: Vote = WEIGHTED, learned: Classifier | None = None) -> Label | None:
        """The label of a segment with these words. Noise does not vote."""
        voters = self.writing(words)
        if not len(voters):
            return Label(CLASSES[NOISE], float(self.confidence[words].min())) if len(words) else EMPTY
        outcome = vote.decide(self.ink[voters], self.probabilities[voters], learned)
        if outcome is None:
            return None
        label = Label.of(outcome)
        return replace(
            label, confidence=label.confidence * float(np.average(self.real[voters], weights=self.ink[voters]))
        )

    def ink_of(self, words: np.ndarray) -> int:
        return round(self.ink[self.writing(words)].sum())


def assemble(
    cut: Cut,
    words: WordTable,
    probabilities: np.ndarray,
    vote: Vote,
    learned: Classifier | None,
    with_words: bool = True,
) -> list[Region]:
    verdicts = Verdicts(words, probabilities)
    labelled = [replace(region, lines=[emptied(line) for line in region.lines]) for region in cut.regions]
    start = 0
    for row in cut.rows:
        numbers = np.arange(start, start := start + len(row.words))
        lines = labelled[row.region].lines
        if row.line is None:
            lines += new_lines(row, numbers, verdicts, with_words)
        else:
            fill_line(lines[row.line], row, numbers, verdicts, with_words)
    for index, region in enumerate(labelled):
        numbers = np.flatnonzero(words.region == index)
        if not len(verdicts.writing(numbers)):
            numbers = np.union1d(numbers, words_inside(region.polygon, words))
        region.label, region.ink = verdicts.poll(numbers, vote, learned), verdicts.ink_of(numbers)
        by_hand = verdicts.ink_of(numbers[verdicts.route[numbers] == HAND])
        region.hand, region.mixed = by_hand / max(region.ink, 1), 0 < by_hand < region.ink
    return labelled


def emptied(line: Line) -> Line:
    """A copy of a given line, labelled as it stays if no ink is found in it."""
    return replace(line, label=EMPTY, ink=0, words=[replace(word, label=EMPTY, ink=0) for word in line.words])


def placed(shapes: list[np.ndarray], row: Row) -> list[np.ndarray]:
    """Lists of points in the row's frame, moved onto the image all at once."""
    if not shapes:
        return []
    points = in_pixels(row.frame.on_image(np.concatenate(shapes)))
    return [points[start:end] for start, end in pairwise(accumulate(map(len, shapes), initial=0))]


def new_words(row: Row, numbers: np.ndarray, first: int, verdicts: Verdicts) -> list[Word]:
    polygons = placed([outline([row.words[n - first]], row.frame.text_height) for n in numbers], row)
    return [Word(polygon, None, verdicts.label(n), round(verdicts.ink[n])) for polygon, n in zip(polygons, numbers)]


def new_lines(row: Row, numbers: np.ndarray, verdicts: Verdicts, with_words: bool) -> list[Line]:
    """The row without its noise, cut wherever the route changes."""
    lines = []
    for _, group in groupby(verdicts.writing(numbers), key=verdicts.route.__getitem__):
        run = np.array(list(group))
        envelope = Envelope([row.words[number] for number in run - numbers[0]], row.frame.text_height)
        polygon, foot = placed([envelope.outline(), envelope.baseline()], row)
        words = new_words(row, run, numbers[0], verdicts) if with_words else []
        lines.append(Line(polygon, None, verdicts.poll(run), verdicts.ink_of(run), words, foot))
    return lines


def fill_line(line: Line, row: Row, numbers: np.ndarray, verdicts: Verdicts, with_words: bool) -> None:
    line.label, line.ink = verdicts.poll(numbers), verdicts.ink_of(numbers)
    for index, number in zip(row.given_words, numbers):
        line.words[index].label, line.words[index].ink = verdicts.label(number), round(verdicts.ink[number])
    if with_words and not line.words:
        line.words = new_words(row, verdicts.writing(numbers), numbers[0], verdicts)


def words_inside(polygon: np.ndarray, words: WordTable) -> np.ndarray:
    """For a region whose ink all went to the regions nested in it, or laid over it."""
    centres = (words.box[:, :2] + words.box[:, 2:]) / 2
    near = np.flatnonzero(((centres >= polygon.min(axis=0)) & (centres <= polygon.max(axis=0))).all(axis=1))
    contour = polygon.astype(np.float32)
    return np.array([n for n in near if cv2.pointPolygonTest(contour, centres[n].tolist(), False) >= 0], int)
