"""From manifests on a server to a copy of each that lists the annotations."""

import json

from iiif_server import serving
from marked import marked_page
from PIL import Image
from scans import hwsep, read_table

from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.page.apply.store import STORE
from ocrd_hwsep.page.corrections import write_corrections
from ocrd_hwsep.runtime.file_names import fingerprint

STAMP = {"class": "stamp", "drawn": True, "points": "10,20 50,20 50,40 10,40"}


def test_annotations_lie_on_the_canvases_at_their_scale(tmp_path):
    result = tmp_path / "result"
    with serving() as library:
        blank = library.picture("/blank.jpg", (300, 200))
        note = library.picture("/note.jpg", Image.fromarray(marked_page().image[845:1045, 100:400]))
        new = library.manifest_3("Herbal", [[(note, "")], [(blank, "#xywh=100,100,150,100")], [(f"{note}.gone", "")]])
        old = library.manifest_2("Psalter", [{"@id": blank}])
        done = hwsep("classify", new, old, "-o", result, "-j", "1", status=1)
    assert f"{new}, page 3: " in done.stderr
    rows = read_table(result / "pages.csv")
    assert {name: row["volume"] for name, row in rows.items()} == {
        "Herbal, page 1": "Herbal",
        "Herbal, page 2": "Herbal",
        "Psalter, page 1": "Psalter",
    }
    pages = [row | {"scan": fingerprint(result / row["image"]), "segments": [STAMP]} for row in rows.values()]
    write_corrections(result / STORE, result, pages)
    assert export_pages(result, None, "annotations", Export(tmp_path / "notes"), 1)[2] == []

    def stamps(canvas):
        items = (item for page in canvas.get("annotations", []) for item in page["items"])
        targets = (item["target"] for item in items if item["body"][-1]["value"] == "stamp")
        return [(target["source"].removeprefix(library.url), target["selector"][0]["value"]) for target in targets]

    herbal, psalter = (json.loads(path.read_bytes()) for path in sorted(tmp_path.glob("notes/*.manifest.json")))
    assert [stamps(canvas)[-1:] for canvas in herbal["items"]] == [
        [("/Herbal/c1", "xywh=20,40,80,40")],
        [("/Herbal/c2", "xywh=105,110,20,10")],
        [],
    ]
    assert stamps(psalter["sequences"][0]["canvases"][0]) == [("/Psalter/c1", "xywh=20,40,80,40")]
