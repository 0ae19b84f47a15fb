"""Ricquebourg et al., Boosting bonsai trees for handwritten/printed text discrimination: the recipe `bonsai`.

Its segmenter and its weighted vote run by default, and so lie in `segment/kalman.py` and `context/vote.py`.
"""
