"""Valid files, damaged at random. Each gives a sound result or an InputError, and no other exception."""

import json
import os
from contextlib import suppress
from copy import deepcopy
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from alto_pages import alto_xml
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from PIL import Image
from workspaces import coords, draw_page, page_xml, problems

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.images.load import as_pixels, count_frames, open_image
from ocrd_hwsep.model.store import load_model
from ocrd_hwsep.page import custom
from ocrd_hwsep.page.document import write_page
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.read.image import open_view
from ocrd_hwsep.page.read.sidecar import page_beside
from ocrd_hwsep.page.regions import read_layout, text_segments
from ocrd_hwsep.page.write.annotate import Options
from ocrd_hwsep.page.write.classify import classify_page
from ocrd_hwsep.pipeline import analyse
from ocrd_hwsep.runtime.file_names import fingerprint
from ocrd_hwsep.training.corrections import correction_sources

# Each example is drawn from a seed, so that a longer search needs only a larger number.
seeds = partial(given, seed=st.integers(0, 2**32))
many = settings(max_examples=int(os.environ.get("DAMAGED_FILES", 40)))

FORMAT_1 = Path(__file__).parent / "data" / "format-1.npz"
CUSTOM = "readingOrder {index:0;} hwsep {class:printed; conf:0.91; hand:0.12; corrected:true;} structure {type:a;}"
TEXT = '<TextEquiv index="1" conf="0.5"><Unicode>Dear</Unicode></TextEquiv>'
PAGE = page_xml(
    f"""<Border>{coords(2, 2, 398, 298)}</Border>
    <ReadingOrder><OrderedGroup id="o"><RegionRefIndexed index="0" regionRef="r"/>
    <UnorderedGroupIndexed id="u" index="1"><RegionRef regionRef="cell"/></UnorderedGroupIndexed>
    </OrderedGroup></ReadingOrder>
    <Relations><Relation id="j" type="join"><SourceRegionRef regionRef="r"/><TargetRegionRef regionRef="cell"/>
    </Relation></Relations>
    <TextRegion id="r" type="paragraph" orientation="1.5" production="printed" custom="{CUSTOM}">
    {coords(5, 5, 395, 140)}<TextLine id="l" readingDirection="left-to-right">{coords(10, 10, 390, 60)}
    <Baseline points="10,50 390,50"/><Word id="w">{coords(10, 10, 150, 60)}{TEXT}</Word>{TEXT}
    <TextStyle fontSize="9" bold="true"/></TextLine>{TEXT}</TextRegion>
    <TableRegion id="t" rows="1">{coords(5, 150, 300, 295)}<TextRegion id="cell">{coords(5, 150, 300, 220)}
    <Roles><TableCellRole rowIndex="0" columnIndex="0"/></Roles></TextRegion></TableRegion>
    <GraphicRegion id="g" type="signature">{coords(310, 150, 395, 295)}</GraphicRegion>""",
    attributes='orientation="0.5" custom="hwsep {handwriting:0.5;}"',
)
ODD_TEXTS = ["", " ", "0", "-1", "0.5", "NaN", "INF", "1e999", "9" * 30, "²", "r", "true", "x" * 300, "../é {;}"]
ODD_TEXTS += ["5,5", "0,0 0,0 0,0", "0,0 399,299 399,0 0,299", "-9,-9 999999,0 0,999999", "1,2,3"]
ODD_VALUES = [*ODD_TEXTS, None, True, -1, 0, 2.5, 1e308, 10**30, float("nan"), [], {}, [[]], [None], {"a": 1}, "\0"]


def pick(rng, options):
    return options[rng.integers(len(options))]


def damaged_sequence(rng, data):
    """Bytes or text with a piece lost, doubled or moved, or with the end cut off."""
    start, other = rng.integers(len(data) + 1, size=2)
    end = start + pick(rng, [1, 2, 8, 40])
    piece = pick(rng, [data[:0], data[start:end] * 2, data[other : other + end - start]])
    return data[:start] + (piece + data[end:] if rng.random() < 0.9 else data[:0])


def damaged_xml(rng, xml):
    root = etree.fromstring(xml.encode())
    for _ in range(rng.integers(1, 5)):
        elements = list(root.iter())
        element, other = pick(rng, elements[1:] or elements), pick(rng, elements)
        name, harm = pick(rng, element.keys() or ["id"]), rng.integers(8)
        if harm < 3:
            element.set(name, pick(rng, [*ODD_TEXTS, damaged_sequence(rng, element.get(name, ""))]))
        elif harm == 3:
            element.attrib.pop(name, None)
        elif harm == 4:
            element.text = pick(rng, ODD_TEXTS)
        elif harm == 5:
            element.tag = other.tag
        elif harm == 6:
            other.append(deepcopy(element))
        elif element is not root:
            element.getparent().remove(element)
    data = etree.tostring(root)
    return damaged_sequence(rng, data) if rng.random() < 0.15 else data


def damaged_json(rng, value):
    """With one entry, at any depth, lost or replaced."""
    if not value or not isinstance(value, dict | list) or rng.random() < 0.1:
        return pick(rng, ODD_VALUES)
    value, key = value.copy(), pick(rng, list(value) if isinstance(value, dict) else range(len(value)))
    if rng.random() < 0.1:
        del value[key]
    else:
        value[key] = damaged_json(rng, value[key])
    return value


def damaged_array(rng, array):
    changed = array.copy()
    if array.size:
        changed.flat[rng.integers(array.size)] = pick(rng, [0, 1, 7, 99] + [np.nan, np.inf] * (array.dtype.kind == "f"))
    flat = array.ravel()
    return pick(rng, [changed, changed, flat[1:], flat[:0], array[None], array.astype(bool), array.astype(str)])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    Image.fromarray(draw_page().image[190:490, 80:480]).save(folder / "scan.png")
    (folder / "valid.xml").write_text(PAGE)
    return folder


def label_and_check(pcgts, folder):
    view = open_view(pcgts.Page, folder / "scan.png")
    classify_page(pcgts.Page, view, partial(analyse, model=load_model(FORMAT_1)), Options("word"))
    assert all("hwsep" in custom.parse(segment.custom) for segment in text_segments(pcgts.Page))
    write_page(pcgts, folder / "labelled.xml")
    errors = problems(folder / "labelled.xml", coordinates=False)
    assert [error for error in errors if "INCONSISTENCY" not in str(error)] == []  # the text stays as it was given


@pytest.mark.slow
@pytest.mark.parametrize("xml", [PAGE, alto_xml(4, "mm10", 0.8)], ids=["PAGE", "ALTO"])
@many
@seeds()
def test_xml(folder, xml, seed):
    (folder / "scan.xml").write_bytes(damaged_xml(np.random.default_rng(seed), xml))
    with suppress(InputError):
        if found := page_beside(folder / "scan.png", open_image(folder / "scan.png"), [folder / "scan.xml"]):
            label_and_check(found[0], folder)


@pytest.mark.slow
@many
@seeds()
def test_custom(folder, seed):
    rng, pcgts = np.random.default_rng(seed), read_page(folder / "valid.xml")
    for segment in (pcgts.Page, *text_segments(pcgts.Page), *pcgts.Page.GraphicRegion):
        value = pick(rng, ["printed", "0.91", "0.12", "true", "type:a"])
        segment.custom = damaged_sequence(rng, CUSTOM.replace(value, pick(rng, [*ODD_TEXTS, r"\ud800", r"\u0000"])))
    assert all(0 <= region.hand <= 1 for region in read_layout(pcgts.Page).regions)
    label_and_check(pcgts, folder)


@many
@seeds()
def test_corrections(folder, seed):
    rng = np.random.default_rng(seed)
    segments = [{"id": "l", "class": "handwritten", "was": "printed", "points": "10,10 390,10 390,60 10,60"}]
    page = {"name": "p", "image": "scan.png", "page_xml": "valid.xml", "scan": fingerprint(folder / "scan.png")}
    saved = {"format": "hwsep-corrections", "version": 1, "pages": [page | {"segments": segments}]}
    saved |= {"workspace": str(folder), "workspace_url": folder.as_uri()}
    data = json.dumps(damaged_json(rng, saved)) if seed % 4 else damaged_sequence(rng, json.dumps(saved))
    (folder / "corrections.json").write_text(data)
    with suppress(InputError):
        assert [source.load().truth.shape for source in correction_sources(folder / "corrections.json")] == [(300, 400)]


@many
@seeds()
def test_model(folder, seed):
    rng, arrays = np.random.default_rng(seed), dict(np.load(FORMAT_1))
    if seed % 2:
        header = damaged_json(rng, json.loads(arrays["header"].tobytes()))
        arrays["header"] = np.frombuffer(json.dumps(header).encode(), np.uint8)
    else:
        name = pick(rng, list(arrays))
        arrays[name] = damaged_array(rng, arrays[name])
    np.savez(folder / "model.npz", **arrays)
    with suppress(InputError):
        layout = analyse(draw_page().image[190:260, 80:480], load_model(folder / "model.npz"))
        assert all(0 <= line.label.confidence <= 1.001 for line in layout.lines() if line.label)


@pytest.mark.parametrize("suffix", [".tif", ".png", ".jp2", ".pdf"])
@many
@seeds()
def test_image(folder, suffix, seed):
    rng, path = np.random.default_rng(seed), folder / f"image{suffix}"
    grey = np.arange(48, dtype=np.uint8).reshape(6, 8)
    Image.fromarray(grey if seed % 2 or suffix == ".pdf" else grey.astype(np.uint16) * 999).save(path)
    path.write_bytes(damaged_sequence(rng, path.read_bytes()))
    with suppress(InputError):
        assert as_pixels(open_image(path, count_frames(path) - 1)).dtype == np.uint8
