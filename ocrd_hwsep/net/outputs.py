"""What the page net says of each cell."""

# The kinds are those of a cell's ink, and exclude each other; so do the quarter turns, clockwise, that would set its
# writing upright. An area holds or not by itself, also over paper and other ink.
KINDS = ("nothing", "print", "hand", "stamp", "picture")
OF_NOTHING, OF_PRINT, OF_HAND, OF_STAMP, OF_PICTURE = range(len(KINDS))
AREAS = ("stamp", "signature", "decoration", "music")
TURNS = 4
INK_OUTPUTS = (
    *(f"kind_{kind}" for kind in KINDS),
    *(f"area_{area}" for area in AREAS),
    *(f"turn_{quarters}" for quarters in range(TURNS)),
)

# The core is the middle third of a line, told for each quarter of the cell. On a core, `above` and `below` are the
# logarithms of how far the line's ink reaches, in units of `REACH`, and the axis is that of twice the line's angle.
CORES = ("core_upper_left", "core_upper_right", "core_lower_left", "core_lower_right")
MEASURES = ("above", "below", "axis_cosine", "axis_sine")
LINE_OUTPUTS = (*CORES, "end", *MEASURES)
REACH = 10.0  # pixels of the net's input
MAGNIFIED = 6.0  # times: so the measures fill the byte that they come in

OUTPUTS = (*INK_OUTPUTS, *LINE_OUTPUTS)
