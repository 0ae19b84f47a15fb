"""The family `regularity`: the columns of `kin-regularity`, with kin for only a few."""

from ..features.family import Family
from ..features.kin import with_kin
from ..features.regularity import NAMES, compute

REGULARITY = with_kin(
    Family(NAMES, compute), ("weight", "same_foot", "same_top", "same_rows", "same_box", "beat_share")
)
