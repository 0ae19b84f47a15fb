#!/bin/sh
# Removes the annotations, and lets Tesseract segment and read what is left. The result is in the group OCR.
#
#   INPUT=OCR-D-IMG workflows/print-only.sh -m book/mets.xml
#
# The arguments are those of `ocrd process`.
exec ocrd process "$@" \
  "hwsep-classify -I ${INPUT:-OCR-D-IMG} -O CLS" \
  "hwsep-split -I CLS -O PRINT,HAND" \
  "tesserocr-recognize -I PRINT -O OCR -P segmentation_level region -P overwrite_segments true -P model ${TESSERACT_MODEL:-eng}"
