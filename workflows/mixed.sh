#!/bin/sh
# From scans, or from segmented pages, to one PAGE file a page in the group OCR:
# Tesseract reads the print and Kraken the handwriting.
#
#   KRAKEN_MODEL=hand.mlmodel INPUT=OCR-D-IMG workflows/mixed.sh -m book/mets.xml
#
# The arguments are those of `ocrd process`.
exec ocrd process "$@" \
  "hwsep-classify -I ${INPUT:-OCR-D-IMG} -O CLS" \
  "hwsep-split -I CLS -O PRINT,HAND" \
  "tesserocr-recognize -I PRINT -O TESS -P textequiv_level glyph -P padding 10 -P model ${TESSERACT_MODEL:-eng}" \
  "kraken-recognize -I HAND -O KRAK -P model '${KRAKEN_MODEL:?name a Kraken model for the handwriting}' -P device ${DEVICE:-cpu}" \
  "hwsep-merge -I CLS,TESS,KRAK -O OCR"
