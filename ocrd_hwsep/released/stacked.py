"""The context `stacked`: the second stage, without what `contrast` tells it of the page."""

from ..context import stacked

STACKED = stacked.second_stage(stacked.columns, stacked.NAMES)
