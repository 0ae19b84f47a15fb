"""`hwsep read`: the processors of workflows/mixed.sh, driven page by page."""
