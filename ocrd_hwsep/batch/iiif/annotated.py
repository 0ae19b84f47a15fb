"""A copy of a manifest that lists our annotations on their canvases."""

import json
from collections.abc import Iterable
from pathlib import Path

from ...runtime.files import atomic_path
from .manifest import Json, canvases_of, id_of


def write_annotated(source: Path, pages: Iterable[tuple[str, Json]], target: Path, base_url: str | None) -> None:
    """`pages` holds each AnnotationPage after its canvas. They are embedded, so the copy works wherever it lies."""
    manifest = json.loads(source.read_bytes())
    canvases = {id_of(canvas): canvas for canvas in canvases_of(manifest)}
    for name, page in pages:
        if page["items"] and name in canvases:
            given = canvases[name].get("annotations") or []
            ours = {key: value for key, value in page.items() if key != "@context"}
            canvases[name]["annotations"] = [*(given if isinstance(given, list) else [given]), ours]
    if base_url:
        manifest["@id" if "@id" in manifest else "id"] = f"{base_url.rstrip('/')}/{target.name}"
    with atomic_path(target) as draft:
        draft.write_text(json.dumps(manifest, indent=1) + "\n")
