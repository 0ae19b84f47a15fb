import json

import pytest
from iiif_server import serving
from PIL import Image
from werkzeug import Response
from werkzeug.utils import redirect

from ocrd_hwsep.batch.iiif import download, fetch
from ocrd_hwsep.batch.iiif.manifest import read_manifests


@pytest.fixture
def library(monkeypatch):
    monkeypatch.setattr(fetch, "FIRST_WAIT", 0)
    with serving() as library:
        yield library


def fetched(workspace, *sources):
    failures = []
    return download.download_pages(read_manifests(sources, failures), workspace, failures), failures


def sizes(pages):
    return [Image.open(page.path).size for page in pages]


def test_collections_hold_both_versions_and_a_canvas_several_images(library, tmp_path):
    leaf, slip = library.picture("/leaf.jpg"), library.picture("/slip.jpg", (90, 40))
    choice = {"type": "Choice", "items": [{"id": url, "type": "Image"} for url in (slip, leaf)]}
    new = library.manifest_3("new", [[(leaf, ""), (choice, "#xywh=percent:50,25,10,10")]])
    old = library.manifest_2("old", [{"@id": leaf, "@type": "dctypes:Image"}])
    inner = library.publish("/inner", {"@type": "sc:Collection", "manifests": [{"@id": old}, {"@id": new}]})
    members = [{"id": url} for url in (new, inner, f"{library.url}/all")]
    library.publish("/all", {"type": "Collection", "items": members})
    (tmp_path / "all.json").write_text(json.dumps(library.answers["/all"]))
    pages, failures = fetched(tmp_path / "out", tmp_path / "all.json")
    assert (failures, sizes(pages)) == ([], [(300, 200), (90, 40), (300, 200)])
    assert [(page.canvas.id.removeprefix(library.url), page.canvas.box) for page in pages] == [
        ("/new/c1", (0, 0, 600, 400)),
        ("/new/c1", (300, 100, 60, 40)),
        ("/old/c1", (0, 0, 600, 400)),
    ]


@pytest.mark.parametrize(
    ("info", "size"),
    [
        ({"profile": ["level1", {"maxWidth": 300}]}, "300,"),
        ({"maxArea": 60_000}, "300,"),
        ({"sizes": [{"width": 30, "height": 20}, {"width": 300, "height": 200}]}, "300,"),
        ({}, "max"),
    ],
)
def test_a_server_that_limits_sizes_gives_its_largest(library, tmp_path, info, size):
    library.publish("/image/info.json", {"width": 3000, "height": 2000} | info)
    library.publish("/image/full/full/0/default.jpg", lambda: Response(status=403))
    library.picture(f"/image/full/{size}/0/default.jpg")
    resource = {"@id": library.picture("/image/full/30,/0/default.jpg", (30, 20))}
    service = {"@id": f"{library.url}/image", "profile": "http://iiif.io/api/image/2/level1.json"}
    pages, failures = fetched(tmp_path, library.manifest_2("book", [resource | {"service": service}]))
    assert (failures, sizes(pages)) == ([], [(300, 200)])


def test_a_pause_that_the_server_asks_for_is_kept(library, tmp_path):
    manifest = library.manifest_3("book", [[(library.picture("/1.jpg"), "")]])
    answers = iter([Response(status=429, headers={"Retry-After": "1"}), library.answers["/1.jpg"]()])
    library.answers["/1.jpg"] = answers.__next__
    assert sizes(fetched(tmp_path, manifest)[0]) == [(300, 200)]
    refused, served = library.times("/1.jpg")
    assert served - refused >= 1


def test_each_page_that_fails_is_named_and_only_those_are_fetched_again(library, tmp_path, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", 20_000)
    Image.new("L", (9, 9)).save(tmp_path / "private.png")
    private, whole = (tmp_path / "private.png").as_uri(), library.picture("/whole.jpg")
    causes = {
        f"{library.url}/gone.jpg": "404",
        library.publish("/busy.jpg", lambda: Response(status=503)): "503",
        library.publish("/login.jpg", lambda: Response("<html>Sign in</html>")): "not an image",
        library.publish("/half.jpg", lambda: Response(library.answers["/whole.jpg"]().data[:600])): "cannot be read",
        library.publish("/endless.jpg", lambda: Response(iter(lambda: bytes(4096), None))): "above the limit",
        library.publish("/moved.jpg", lambda: redirect(private)): "only http and https",
        private: "only http and https",
    }
    manifest = library.manifest_3("book", [[(url, "")] for url in (whole, *causes)] + [[]])
    pages, failures = fetched(tmp_path, manifest)
    assert len(pages) == 1 and len(failures) == 8
    for number, (failure, cause) in enumerate(zip(failures, [*causes.values(), "no image"]), 2):
        assert failure.startswith(f"{manifest}, page {number}: ") and cause in failure
    library.picture("/gone.jpg")
    assert len(fetched(tmp_path, manifest)[0]) == 2 and len(library.times("/whole.jpg")) == 1


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (lambda: Response("<html>"), "not valid JSON"),
        ({"type": "Canvas"}, "not a IIIF manifest"),
        ({"type": "Manifest", "items": 3}, "no canvases"),
        ({"type": "Collection"}, "lists no manifests"),
        ({"type": "Collection", "items": [{"id": "manifest.json"}]}, "only http and https"),
    ],
)
def test_a_bad_manifest_is_named(library, tmp_path, document, cause):
    pages, [failure] = fetched(tmp_path, library.publish("/manifest", document))
    assert not pages and cause in failure and "manifest" in failure.partition(": ")[0]
