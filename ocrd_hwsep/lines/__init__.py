"""From the net's field to lines and words: trace, straighten, cut at gaps; then group, order and outline."""
