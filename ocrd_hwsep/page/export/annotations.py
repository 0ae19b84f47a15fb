"""W3C Web Annotations, which IIIF viewers lay over a library's own images."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from ocrd_models.ocrd_page import PageType

from ..finds import Find, finds_of
from ..geometry import to_points
from ..regions import read_layout
from .text import texts_of

CONTEXT = "http://iiif.io/api/presentation/3/context.json"  # it includes the W3C's


def to_annotations(page: PageType, address: str, target: str, box: Sequence[float] | None = None) -> str:
    """An AnnotationPage of the finds. `address` is its own IRI, and `target` that of the canvas or the image.

    `box` is where the image lies on the canvas, as x, y, width and height, if not pixel on pixel.
    """
    finds = finds_of(read_layout(page))
    if box:
        scale = np.divide(box[2:], (page.imageWidth, page.imageHeight))
        for find in finds:
            find.polygon = (find.polygon * scale + box[:2]).round().astype(int)
    items = [
        _annotation(find, text, f"{address}#{number}", target)
        for number, (find, text) in enumerate(zip(finds, texts_of(page, finds)), 1)
    ]
    document = {"@context": CONTEXT, "id": address, "type": "AnnotationPage", "items": items}
    return json.dumps(document, indent=1, ensure_ascii=False) + "\n"


def _annotation(find: Find, text: str, address: str, target: str) -> dict[str, Any]:
    name = "handwritten note" if find.mark is None else find.kind
    bodies = [_body(text, "describing")] * bool(text)
    bodies += [_body(f"{name}, confidence {find.confidence:.2f}", "commenting")]
    bodies += [_body("handwritten" if find.mark is None else find.kind, "tagging")]
    box = ",".join(map(str, (*find.polygon.min(axis=0), *np.ptp(find.polygon, axis=0).clip(1))))
    outline = f'<svg xmlns="http://www.w3.org/2000/svg"><path d="M{to_points(find.polygon)}Z"/></svg>'
    selectors = [
        {"type": "FragmentSelector", "conformsTo": "http://www.w3.org/TR/media-frags/", "value": f"xywh={box}"},
        {"type": "SvgSelector", "value": outline},
    ]
    place = {"type": "SpecificResource", "source": target, "selector": selectors}
    return {"id": address, "type": "Annotation", "motivation": "commenting", "body": bodies, "target": place}


def _body(value: str, purpose: str) -> dict[str, str]:
    return {"type": "TextualBody", "format": "text/plain", "purpose": purpose, "value": value}
