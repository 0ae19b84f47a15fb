"""The stamped and signed sample page with its true labels, and corrections to such pages."""

import json
from functools import cache
from pathlib import Path

from workspaces import layout_xml

from ocrd_hwsep.page.geometry import to_points
from ocrd_hwsep.runtime.file_names import fingerprint
from ocrd_hwsep.sample import sample_page


@cache
def marked_page(seed=0):
    """Shared between tests: copy before changing it."""
    return sample_page(seed, marks=True)


def marked_xml(sample, level="line", text=None, verdict=None, confidences=(0.93, 0.71)):
    """The marks have their kinds as ids, with `_mark` appended."""
    attributes = "" if verdict is None else f'custom="hwsep {{handwriting:{verdict};}}"'
    marks = "".join(
        f'<GraphicRegion id="{mark.kind}_mark" type="{mark.kind}" custom="hwsep {{class:{mark.kind}; conf:{conf};}}">'
        f'<Coords points="{to_points(mark.polygon)}"/></GraphicRegion>'
        for mark, conf in zip(sample.layout.marks, confidences)
    )
    return layout_xml(sample.layout, level, True, text, attributes).replace("</Page>", f"{marks}</Page>")


def write_corrections(folder, segments, checked=False, version=2, group="SEG"):
    """To the first page of a workspace that `make_workspace` made."""
    folder = Path(folder)
    page = {"name": "first", "image": "IMG/IMG_0001.png", "page_xml": f"{group}/{group}_0001.xml", "checked": checked}
    page |= {"scan": fingerprint(folder / page["image"]), "segments": segments}
    saved = {"format": "hwsep-corrections", "version": version, "workspace": str(folder), "pages": [page]}
    (folder / "corrections.json").write_text(json.dumps(saved))
    return folder / "corrections.json"
