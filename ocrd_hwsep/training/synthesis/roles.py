"""Who writes a page. Designs ask for roles, so that any design can be printed, handwritten or both."""

from numpy.random import Generator

from ...layout import HAND, ROUTE_OF
from ..pages import LabelledPage
from . import fonts
from .author import Author
from .borrowed import Borrower, lendable
from .pen import Pen
from .press import DotMatrix, Engraver, HandPress, Press, Typewriter
from .text import SCRIPTS, Script, pick
from .writer import Scribe, Writer

ENGRAVED = 0.12  # of the headings, and a third as much of other print


class Roles:
    """`body` writes the running text and the prompts; `filler` answers, annotates and signs.

    `blend` is "print", "hand" or "mixed". Real lines of `donor` take the role that suits their class.
    """

    body: Author
    filler: Author

    def __init__(self, rng: Generator, script: Script, size: float, blend: str, donor: LabelledPage | None) -> None:
        self.rng, self.script, self.size, self.blend = rng, script, size, blend
        self.wear = rng.uniform(0.4, 1) if rng.random() < 0.65 else 0.0
        self.early = rng.random() < (0.27 if blend == "print" else 0.08)
        self.body = self.hand(size) if blend == "hand" else self.machine(size, typed=0.22)
        if blend == "hand" and fonts.families(script, "scribe") and rng.random() < 0.2:
            self.body = self.filler = Scribe(rng, script, size)
            self.early = True
        elif blend == "print":
            self.filler = self.machine(size * rng.uniform(0.85, 1.1), typed=0.6)
        else:
            self.filler = self.hand(size * rng.uniform(0.85, 1.1 if blend == "hand" else 1.45))
        kind, lines = lendable(donor) if donor else (0, [])
        if donor and lines:
            if ROUTE_OF[kind] == HAND:
                self.filler = Borrower(rng, donor, self.filler)
            else:
                self.body = Borrower(rng, donor, self.body)

    def hand(self, size: float) -> Author:
        block_letters = self.script.gauge.islower() and self.rng.random() < 0.22
        return Writer(self.rng, self.script, size * (1.2 if self.script.shaped else 1), block_letters)

    def stranger(self, size: float) -> Author:
        """Another of the body's kind, who shares no letter with it."""
        if self.blend != "hand":
            return self.machine(size, typed=0.05)
        scribe = fonts.families(self.script, "scribe") and self.rng.random() < (0.9 if self.early else 0.25)
        return Scribe(self.rng, self.script, size) if scribe else self.hand(size)

    def speller(self, size: float) -> Author:
        """One who fills in a field sign by sign."""
        if self.blend == "print":
            return self.machine(size, typed=0.2)
        writer = Writer(self.rng, self.script, size, self.script.gauge.islower() and self.rng.random() < 0.55)
        writer.haste, writer.variety, writer.joining = self.rng.uniform(0.3, 0.8), self.rng.uniform(0.04, 0.07), 0.0
        writer.tracking = self.rng.uniform(0.1, 0.25 if self.script.shaped else 0.7)
        writer.pen = Pen(self.rng, size, pick(self.rng, ["felt", "gel", "ballpoint"]))
        return writer

    def machine(self, size: float, typed: float) -> Author:
        luck = self.rng.random()
        if fonts.families(self.script, "typewriter") and luck < typed + 0.12:
            return (Typewriter if luck < typed else DotMatrix)(self.rng, self.script, size)
        if luck > 1 - ENGRAVED / 3 and fonts.families(self.script, "engraved"):
            return Engraver(self.rng, self.script, size)
        if self.early:
            return HandPress(self.rng, self.script, size)
        return Press(self.rng, self.script, size, wear=self.wear)

    def display(self, scale: float) -> Author:
        """For a heading or small print: another face, now and then in Latin on a page of another script."""
        if self.blend == "hand":
            return self.hand(self.size * min(max(scale, 0.8), 1.5))
        script = SCRIPTS["latin"] if self.rng.random() < 0.15 else self.script
        if scale > 0.55 and self.rng.random() < ENGRAVED and fonts.families(script, "engraved"):
            return Engraver(self.rng, script, self.size * scale)
        return Press(self.rng, script, max(5, self.size * scale), "display", self.wear * min(scale, 1 / scale))
