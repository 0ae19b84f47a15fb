# Written to OCR-D's conventions, but not yet built or tested.
#   docker build -t ocrd/hwsep --build-arg VCS_REF=$(git rev-parse --short HEAD) --build-arg BUILD_DATE=$(date -u +%FT%TZ) .
# The base image needs Python 3.10 or later.
ARG DOCKER_BASE_IMAGE=ocrd/core:latest
FROM $DOCKER_BASE_IMAGE
ARG VCS_REF
ARG BUILD_DATE
LABEL org.opencontainers.image.title="ocrd_hwsep" \
      org.opencontainers.image.description="Tell handwriting from print, and route each to its recogniser" \
      org.opencontainers.image.licenses="Apache-2.0" \
      org.opencontainers.image.revision=$VCS_REF \
      org.opencontainers.image.created=$BUILD_DATE \
      org.opencontainers.image.base.name="ocrd/core"

ENV DEBIAN_FRONTEND=noninteractive \
    PYTHONIOENCODING=utf8 \
    LANG=C.UTF-8 \
    LC_ALL=C.UTF-8 \
    XDG_DATA_HOME=/usr/local/share \
    XDG_CONFIG_HOME=/usr/local/share/ocrd-resources

WORKDIR /build/ocrd_hwsep
COPY setup.py pyproject.toml README.md LICENSE ./
COPY ocrd_hwsep ocrd_hwsep
# The two lists tell core's resource manager and Processing Server about the processors.
RUN apt-get update && apt-get install -y --no-install-recommends tesseract-ocr-eng && rm -rf /var/lib/apt/lists/* \
    && pip install --no-cache-dir '.[read]' \
    && core=$(dirname $(ocrd bashlib filename)) \
    && ocrd ocrd-tool ocrd_hwsep/ocrd-tool.json dump-tools > $core/ocrd-all-tool.json \
    && ocrd ocrd-tool ocrd_hwsep/ocrd-tool.json dump-module-dirs > $core/ocrd-all-module-dir.json \
    && rm -rf /build/ocrd_hwsep

WORKDIR /data
VOLUME /data
