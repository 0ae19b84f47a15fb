"""Building the corpus, from git repositories that are made here."""

import json
import subprocess
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner
from lxml import etree
from PIL import Image

from ocrd_hwsep.cli.corpus import command
from ocrd_hwsep.training.corpus import find_sources
from ocrd_hwsep.training.manifests.credits import sources_page
from ocrd_hwsep.training.manifests.manifest import manifest_files, read_manifest
from ocrd_hwsep.training.manifests.repository import opened

PROJECT = Path(__file__).parents[2]
# At twice the size of its scan, as made from a larger copy.
ALTO = """<alto xmlns="http://www.loc.gov/standards/alto/ns-v4#">
<Tags><OtherTag ID="m" LABEL="MarginTextZone"/></Tags><Layout><Page WIDTH="1600" HEIGHT="2000"><PrintSpace>
<TextBlock ID="body">
 <TextLine ID="a" HPOS="100" VPOS="200" WIDTH="1000" HEIGHT="256">
  <String CONTENT="first"/><String CONTENT="line"/></TextLine>
 <TextLine ID="b"><Shape><Polygon POINTS="100 600 1100 600 1100 856 100 856"/></Shape></TextLine>
</TextBlock>
<TextBlock ID="note" TAGREFS="m"><TextLine ID="c" HPOS="1200" VPOS="1400" WIDTH="300" HEIGHT="256"/></TextBlock>
</PrintSpace></Page></Layout></alto>"""


def git(folder, *arguments):
    identity = "-c", "user.name=test", "-c", "user.email=test@example.org", "-c", "commit.gpgsign=false"
    return subprocess.check_output(["git", "-C", folder, *identity, *arguments], text=True).strip()


@pytest.fixture
def host(tmp_path):
    """A folder with the repository library/scans, and a manifest of its first commit."""
    (folder := tmp_path / "host" / "library" / "scans").mkdir(parents=True)
    Image.new("RGB", (800, 1000), (200, 190, 170)).save(folder / "leaf é.png")
    Image.new("L", (300, 50), 180).save(folder / "word.png")
    (folder / "leaf.xml").write_text(ALTO)
    (folder / "unwanted.txt").write_text("not in any manifest")
    git(folder, "init", "-q")
    git(folder, "config", "uploadpack.allowFilter", "true")
    git(folder, "config", "uploadpack.allowAnySHA1InWant", "true")
    git(folder, "add", ".")
    git(folder, "commit", "-qm", "scans")
    leaf = {"image": "leaf é.png", "xml": "leaf.xml", "lines": {"b": None}, "marks": [[20, 40, 120, 140, "picture"]]}
    part = {"image": "leaf é.png", "crop": [100, 100, 500, 400]}
    part["boxes"] = [[150, 150, 250, 200, "typewritten"], [600, 600, 700, 700, "printed"]]
    fields = {"id": "book", "repo": "library/scans", "commit": git(folder, "rev-parse", "HEAD"), "kind": "mixed"}
    fields |= {"default": "printed", "tags": {"margin": "handwritten-cursive"}, "licence": "CC0"}
    write(tmp_path, fields | {"pages": [leaf, part, {"tiles": [["word.png", "printed"]] * 7}]})
    git(folder, "rm", "-q", "leaf.xml")
    git(folder, "commit", "-qm", "later")
    return tmp_path / "host"


def write(folder, fields):
    (folder / "manifests" / "train").mkdir(parents=True, exist_ok=True)
    (folder / "manifests" / "train" / f"{fields['id']}.json").write_text(json.dumps(fields))


def fields_of(folder):
    return json.loads((folder / "manifests" / "train" / "book.json").read_text())


def build(folder, *options):
    return CliRunner().invoke(command, [str(each) for each in (folder / "manifests", "-o", folder / "out", *options)])


def segments(path, tag):
    found = etree.parse(path).iterfind(f".//{{*}}{tag}")
    return [(each.get("production") or each.get("type"), each.find("{*}Coords").get("points")) for each in found]


@pytest.mark.parametrize("way", ["mirrors", "host"])
def test_pages_are_built_from_the_pinned_commit(tmp_path, host, way):
    assert build(tmp_path, f"--{way}", host if way == "mirrors" else host.as_uri()).exit_code == 0
    book = tmp_path / "out" / "train" / "book"
    # Its lines are 128 pixels high on the scan, so that it is halved.
    assert Image.open(book / "p01.jpg").size == (400, 500)
    assert segments(book / "p01.xml", "TextLine") == [
        ("printed", "25,50 275,50 275,114 25,114"),
        (None, "25,150 275,150 275,214 25,214"),
        ("handwritten-cursive", "300,350 375,350 375,414 300,414"),
    ]
    assert segments(book / "p01.xml", "TextRegion")[0] == (None, "25,50 275,50 275,214 25,214")
    assert segments(book / "p02.xml", "TextRegion") == [("typewritten", "50,50 150,50 150,100 50,100")]
    assert segments(book / "p03.xml", "TextLine")[6] == ("printed", "40,130 339,130 339,179 40,179")
    assert "first line" in (book / "p01.xml").read_text()
    first, _, tiles = (source.load() for source in find_sources([book]))
    [picture] = first.marks
    assert (picture.kind, picture.polygon[2].tolist(), first.tiled, tiles.tiled) == ("picture", [60, 70], False, True)
    assert np.ptp(tiles.image) == 0 and tiles.image.shape == (220, 2200)


def test_only_the_listed_files_are_fetched(tmp_path, host):
    commit = fields_of(tmp_path)["commit"]
    with opened("library/scans", commit, ["leaf.xml"], None, host.as_uri()) as repository:
        kinds = repository.git("cat-file", "--batch-all-objects", "--batch-check", cause="").decode()
        assert kinds.count(" blob ") == 1 and repository.read("leaf.xml") == ALTO.encode()


def test_what_is_missing_or_changed_is_named_and_the_rest_is_built(tmp_path, host):
    book = fields_of(tmp_path)
    for name, change in {
        "gone": {"repo": "library/gone"},
        "rewritten": {"commit": "1" * 40},
        "renamed": {"pages": [{"image": "other.png"}]},
        "reshaped": {"pages": [{"image": "word.png", "xml": "leaf.xml"}]},
        "no-image": {"pages": [{"image": "unwanted.txt"}]},
        "malformed": {"repo": "--upload-pack=x"},
    }.items():
        write(tmp_path, book | change | {"id": name})
    result = build(tmp_path, "--mirrors", host)
    assert result.exit_code == 1 and "1 of 7 collections" in result.output
    for cause in (
        "gone.json: library/gone has no mirror",
        "rewritten.json: library/scans lacks the commit 1111",
        "such as other.png",
        "reshaped.json: word.png has 300 x 50 pixels",
        "no-image.json: unwanted.txt",
        "malformed.json: 'repo' is missing or malformed",
    ):
        assert cause in result.output
    assert [path.name for path in (tmp_path / "out" / "train").iterdir()] == ["book"]


def test_a_second_run_builds_only_what_is_new_unfinished_or_changed(tmp_path, host):
    build(tmp_path, "--mirrors", host)
    book, out = fields_of(tmp_path), tmp_path / "out" / "train"
    built = (out / "book" / "p01.jpg").stat().st_mtime_ns
    write(tmp_path, book | {"id": "second"})
    (out / ".draft-second").mkdir()
    (out / ".draft-second" / "p09.jpg").write_text("cut off")
    assert build(tmp_path, "--mirrors", host).exit_code == 0
    assert (out / "book" / "p01.jpg").stat().st_mtime_ns == built and len(list((out / "second").glob("*.jpg"))) == 3
    write(tmp_path, book | {"pages": book["pages"][:1]})
    build(tmp_path, "--mirrors", host)
    assert sorted(path.name for path in (out / "book").iterdir()) == ["p01.jpg", "p01.xml", "source.json"]


def test_the_projects_manifests_are_sound_and_their_page_of_sources_is_current():
    train, dev = ([read_manifest(x) for x in manifest_files(PROJECT / "corpus" / part)] for part in ("train", "dev"))
    assert [sum(len(each.fields["pages"]) for each in part) for part in (train, dev)] == [1952, 301]
    assert not {each.fields["repo"] for each in train} & {each.fields["repo"] for each in dev}
    assert (PROJECT / "docs" / "sources.md").read_text(encoding="utf-8") == sources_page(train)
