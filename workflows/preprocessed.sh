#!/bin/sh
# Like mixed.sh, after deskewing and binarisation. Put your own preprocessing and segmentation in their place.
#
#   KRAKEN_MODEL=hand.mlmodel INPUT=OCR-D-IMG workflows/preprocessed.sh -m book/mets.xml
set -e
: "${KRAKEN_MODEL:?name a Kraken model for the handwriting}"
ocrd process "$@" \
  "tesserocr-deskew -I ${INPUT:-OCR-D-IMG} -O DESKEW -P operation_level page" \
  "tesserocr-binarize -I DESKEW -O BIN -P operation_level page"
INPUT=BIN exec "$(dirname "$0")/mixed.sh" "$@"
