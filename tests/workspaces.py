"""Workspaces made of drawn pages, and ways to run and check processors on them."""

import logging
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np
from lxml import etree
from ocrd import Resolver, run_processor
from ocrd_models.ocrd_page import parse
from ocrd_network.utils import is_mets_server_running
from ocrd_utils import MIMETYPE_PAGE, guess_media_type
from ocrd_validators import PageValidator, XsdPageValidator
from PIL import Image

from ocrd_hwsep.page.geometry import to_points
from ocrd_hwsep.page.labels import PRODUCTION_OF
from ocrd_hwsep.sample import sample_page

NAMESPACE = "http://schema.primaresearch.org/PAGE/gts/pagecontent/2019-07-15"
METADATA = (
    "<Metadata><Creator>test</Creator><Created>2020-01-01T00:00:00</Created>"
    "<LastChange>2020-01-01T00:00:00</LastChange></Metadata>"
)


@cache
def draw_page(seed=0):
    """A filled-in form with its true `layout` and `text`. Shared between tests: copy before changing it."""
    return sample_page(seed)


def page_xml(body="", size=(400, 300), attributes="", image="scan.png"):
    """A PAGE document around the content of its Page element."""
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<PcGts xmlns="{NAMESPACE}">\n{METADATA}\n'
        f'<Page imageFilename="{image}" imageWidth="{size[0]}" imageHeight="{size[1]}" {attributes}>\n'
        f"{body}\n</Page>\n</PcGts>\n"
    )


def coords(left, top, right, bottom):
    return f'<Coords points="{left},{top} {right},{top} {right},{bottom} {left},{bottom}"/>'


def layout_xml(layout, level="line", labelled=False, text=None, attributes=""):
    """A layout with ids as PAGE, down to `level`, with a reading order. `text` maps ids to transcriptions."""

    def add(parent, tag, segment):
        element = etree.SubElement(parent, tag, id=segment.id)
        if labelled and segment.label:
            element.set("production", PRODUCTION_OF[segment.label.kind])
        etree.SubElement(element, "Coords", points=to_points(segment.polygon))
        if getattr(segment, "baseline", None) is not None:
            etree.SubElement(element, "Baseline", points=to_points(segment.baseline))
        if tag == "TextRegion" and level != "region":
            for line in segment.lines:
                add(element, "TextLine", line)
        if tag == "TextLine" and level == "word":
            for word in segment.words:
                add(element, "Word", word)
        if text and segment.id in text:
            etree.SubElement(etree.SubElement(element, "TextEquiv"), "Unicode").text = text[segment.id]

    page = etree.Element("Page")
    group = etree.SubElement(etree.SubElement(page, "ReadingOrder"), "OrderedGroup", id="order")
    for index, region in enumerate(layout.regions):
        etree.SubElement(group, "RegionRefIndexed", index=str(index), regionRef=region.id)
        add(page, "TextRegion", region)
    body = "\n".join(etree.tostring(child, encoding="unicode") for child in page)
    return page_xml(body, (layout.width, layout.height), attributes)


def make_workspace(folder, pages):
    """Page n of (image, xml) pairs is P_000n, with files in IMG and, unless xml is None, in SEG.

    An image is an array, a PIL image or a file. In xml, text or bytes, "scan.png" stands for the image.
    """
    folder = Path(folder)
    workspace = Resolver().workspace_from_nothing(str(folder))
    workspace.mets.unique_identifier = "test"
    (folder / "IMG").mkdir()
    for number, (image, xml) in enumerate(pages, 1):
        name = f"IMG/IMG_{number:04d}{image.suffix if isinstance(image, Path) else '.png'}"
        if isinstance(image, Path):
            shutil.copyfile(image, folder / name)
        else:
            (Image.fromarray(image) if isinstance(image, np.ndarray) else image).save(folder / name, compress_level=1)
        files = [("IMG", name, guess_media_type(str(folder / name), fallback="image/png"), None)]
        if xml is not None:
            content = xml.replace("scan.png", name) if isinstance(xml, str) else xml
            files.append(("SEG", f"SEG/SEG_{number:04d}.xml", MIMETYPE_PAGE, content))
        for group, path, mimetype, content in files:
            ids = {"file_id": f"{group}_{number:04d}", "page_id": f"P_{number:04d}"}
            workspace.add_file(group, **ids, local_filename=path, mimetype=mimetype, content=content)
    workspace.save_mets()
    return workspace


def output(workspace, group, number=1):
    """The path of a page's PAGE file."""
    return Path(workspace.directory) / group / f"{group}_{number:04d}.xml"


def run(processor, workspace, inputs, outputs, **parameter):
    """Run a processor class in this process, raising what a page raises. Returns the first output's first page."""
    logging.basicConfig()  # core needs a handler
    with environment(OCRD_MISSING_OUTPUT="ABORT"):
        run_processor(
            processor, workspace=workspace, input_file_grp=inputs, output_file_grp=outputs, parameter=parameter
        )
    return output(workspace, outputs.split(",")[0])


def executable(name):
    return str(Path(sys.executable).with_name(name))


def run_cli(workspace, name, *arguments, **variables):
    """Run an installed command in the workspace, with more environment variables."""
    command = [executable(name), *map(str, arguments)]
    env = os.environ | variables
    return subprocess.run(command, cwd=workspace.directory, env=env, capture_output=True, text=True, timeout=600)


def wait_for(condition, seconds=120):
    """The first true value that `condition` returns."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"waited in vain for {condition}"
        time.sleep(0.05)
    return value


@contextmanager
def mets_server(workspace):
    """The address of a METS server for the workspace."""
    with tempfile.TemporaryDirectory() as folder:  # a socket's path must be short
        socket = Path(folder) / "mets.sock"
        command = [executable("ocrd"), "workspace", "-U", str(socket), "-d", workspace.directory, "server", "start"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as server:
            try:
                wait_for(lambda: is_mets_server_running(str(socket)))
                yield str(socket)
            finally:
                server.terminate()


@contextmanager
def environment(**variables):
    before = dict(os.environ)
    os.environ.update(variables)
    try:
        yield
    finally:
        os.environ.clear()
        os.environ.update(before)


def problems(path, coordinates=True):
    """What OCR-D's validators find in a PAGE file: schema, coordinates and strict consistency of text."""
    errors = (
        XsdPageValidator.validate(Path(path)).errors
        or PageValidator.validate(
            ocrd_page=parse(str(path), silence=True), check_coords=coordinates, check_baseline=coordinates
        ).errors
    )
    return [str(error) for error in errors]
