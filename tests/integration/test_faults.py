"""Core's options for existing and missing output, interruptions and parallel pages, in all three processors."""

import os
import shutil
import subprocess
import sys

import pytest
from lxml import etree
from ocrd import Resolver, run_processor
from workspaces import (
    draw_page,
    environment,
    layout_xml,
    make_workspace,
    mets_server,
    output,
    problems,
    run,
    run_cli,
)

from ocrd_hwsep.errors import InputError
from ocrd_hwsep.layout import Layout
from ocrd_hwsep.processors.classify import ClassifyProcessor
from ocrd_hwsep.processors.merge import MergeProcessor
from ocrd_hwsep.processors.split import SplitProcessor

STEPS = {
    "classify": (ClassifyProcessor, "SEG", "A"),
    "split": (SplitProcessor, "SEG", "A,B"),
    "merge": (MergeProcessor, "SEG,PRINT,HAND", "A"),
}
PAGES = (1, 2, 3)
# Dies like a process under `kill -9`, when the second page is written but not yet in its place.
KILLED = """
import os, pathlib, sys
from ocrd_hwsep.processors.{step} import main
replace = pathlib.Path.replace
pathlib.Path.replace = lambda draft, to: os.kill(os.getpid(), 9) if to.name == "{name}" else replace(draft, to)
main()
"""


@pytest.fixture(scope="module")
def template(tmp_path_factory):
    sample = draw_page()
    top = Layout(sample.layout.width, 400, sample.layout.regions[:2])
    pages = [(sample.image[:400], layout_xml(top, labelled=True))] * len(PAGES)
    workspace = make_workspace(tmp_path_factory.mktemp("template"), pages)
    run(SplitProcessor, workspace, "SEG", "PRINT,HAND", layers=False)
    return workspace.directory


@pytest.fixture
def workspace(template, tmp_path):
    shutil.copytree(template, tmp_path / "workspace")
    return Resolver().workspace_from_url(str(tmp_path / "workspace/mets.xml"))


def process(workspace, step, page_id=None, **variables):
    processor, inputs, outputs = STEPS[step]
    with environment(**variables):
        run_processor(processor, workspace=workspace, input_file_grp=inputs, output_file_grp=outputs, page_id=page_id)


def arguments(step):
    return ["-I", STEPS[step][1], "-O", STEPS[step][2]]


def finished(workspace, step):
    """The pages that the METS on disk lists in every output group. They must be valid."""
    workspace.reload_mets()
    pages = []
    for group in STEPS[step][2].split(","):
        files = workspace.mets.find_all_files(fileGrp=group, mimetype="application/vnd.prima.page+xml")
        assert all(problems(os.path.join(workspace.directory, file.local_filename)) == [] for file in files)
        pages.append(sorted(int(file.pageId[2:]) for file in files))
    assert all(each == pages[0] for each in pages)
    return pages[0]


@pytest.mark.parametrize("step", STEPS)
def test_page_id_and_existing_output(workspace, step):
    process(workspace, step, "P_0002")
    assert finished(workspace, step) == [2]
    second = output(workspace, "A", 2)
    second.write_text(second.read_text() + "<!-- first run -->")
    with pytest.raises(AssertionError, match="already exists"):
        process(workspace, step, OCRD_EXISTING_OUTPUT="ABORT")
    process(workspace, step, OCRD_EXISTING_OUTPUT="SKIP")
    assert finished(workspace, step) == [1, 2, 3] and "first run" in second.read_text()
    process(workspace, step, OCRD_EXISTING_OUTPUT="OVERWRITE")
    assert finished(workspace, step) == [1, 2, 3] and "first run" not in second.read_text()


def test_the_command_line_obeys_the_variable_and_overwrite(workspace):
    def merge(*more, **variables):
        return run_cli(workspace, "ocrd-hwsep-merge", *arguments("merge"), *more, **variables).returncode

    process(workspace, "merge", "P_0002")
    second = output(workspace, "A", 2)
    second.write_text(second.read_text() + "<!-- first run -->")
    assert merge() != 0
    assert merge(OCRD_EXISTING_OUTPUT="SKIP") == 0
    assert finished(workspace, "merge") == [1, 2, 3] and "first run" in second.read_text()
    assert merge("--overwrite", OCRD_EXISTING_OUTPUT="SKIP") == 0 and "first run" not in second.read_text()


@pytest.mark.parametrize("step", STEPS)
@pytest.mark.parametrize(("policy", "pages"), [("SKIP", [1, 3]), ("COPY", [1, 2, 3]), ("ABORT", None)])
def test_missing_output(workspace, monkeypatch, step, policy, pages):
    processor = STEPS[step][0]
    real = processor.process_page_pcgts

    def failing(self, *inputs, page_id):
        if page_id == "P_0002":
            raise InputError("a bad page")
        return real(self, *inputs, page_id=page_id)

    monkeypatch.setattr(processor, "process_page_pcgts", failing)
    if pages is None:
        with pytest.raises(InputError, match="a bad page"):
            process(workspace, step, OCRD_MISSING_OUTPUT=policy)
    else:
        process(workspace, step, OCRD_MISSING_OUTPUT=policy, OCRD_MAX_MISSING_OUTPUTS="0.5")
    assert finished(workspace, step) == (pages or [])


def test_a_page_that_cannot_be_read_cannot_be_copied_and_the_rest_goes_on(workspace):
    output(workspace, "SEG", 2).write_text("<PcGts")
    process(workspace, "split", OCRD_MISSING_OUTPUT="COPY", OCRD_MAX_MISSING_OUTPUTS="0.5")
    assert finished(workspace, "split") == [1, 3]


@pytest.mark.parametrize("step", STEPS)
def test_a_second_run_completes_a_killed_one(workspace, step):
    last = output(workspace, STEPS[step][2][-1], 2)
    script = KILLED.format(step=step, name=last.name)
    killed = subprocess.run([sys.executable, "-c", script, *arguments(step)], cwd=workspace.directory)
    assert killed.returncode == -9 and not last.exists() and problems(output(workspace, "A", 1)) == []
    assert finished(workspace, step) == []
    process(workspace, step)
    assert finished(workspace, step) == [1, 2, 3]


def test_a_kill_between_the_two_outputs_of_a_page_under_a_mets_server(workspace):
    with mets_server(workspace) as url:
        command = [sys.executable, "-c", KILLED.format(step="split", name="B_0002.xml"), *arguments("split"), "-U", url]
        assert subprocess.run(command, cwd=workspace.directory).returncode == -9
        first = output(workspace, "A", 1).stat().st_mtime_ns
        result = run_cli(workspace, "ocrd-hwsep-split", *arguments("split"), "-U", url, OCRD_EXISTING_OUTPUT="SKIP")
    assert result.returncode == 0, result.stderr
    assert finished(workspace, "split") == [1, 2, 3] and output(workspace, "A", 1).stat().st_mtime_ns == first


def test_parallel_pages_equal_serial_ones(tmp_path):
    workspace = make_workspace(
        tmp_path, [(draw_page(seed % 2).image[350 : 800 + 50 * seed], None) for seed in range(4)]
    )
    run(ClassifyProcessor, workspace, "IMG", "SERIAL")
    with mets_server(workspace) as url:
        options = ["-I", "IMG", "-O", "PARALLEL", "-U", url]
        result = run_cli(workspace, "ocrd-hwsep-classify", *options, OCRD_MAX_PARALLEL_PAGES="2")
    assert result.returncode == 0, result.stderr
    for number in range(1, 5):
        serial, parallel = (etree.parse(output(workspace, group, number)) for group in ("SERIAL", "PARALLEL"))
        assert serial.find(".//{*}TextLine") is not None
        assert etree.tostring(parallel.find("{*}Page")) == etree.tostring(serial.find("{*}Page"))
