"""From manifests to labelled pages on disk. corpus/README.md defines a manifest."""
