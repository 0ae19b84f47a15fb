"""Pages a second, memory over a long run, and the cost of large collections. Prints the tables of docs/deployment.md.

    python benchmarks/scale.py [--pages 120] [--long 2000] [--scans FOLDER] [--sizes 1000,10000,100000]

The speed-up needs two idle cores.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path
from unittest.mock import patch

import click
import psutil
from PIL import Image

from ocrd_hwsep.batch.find import find_pages
from ocrd_hwsep.batch.job import Job
from ocrd_hwsep.batch.run import make_job
from ocrd_hwsep.cli import main as hwsep
from ocrd_hwsep.images.load import open_image

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from workspaces import draw_page, executable, make_workspace, mets_server, output


def classify(workspace, group, *more, parallel=1):
    command = [executable("ocrd-hwsep-classify"), "-I", "IMG", "-O", group, "-l", "ERROR", *more]
    env = os.environ | {"OCRD_MAX_PARALLEL_PAGES": str(parallel), "OCRD_MISSING_OUTPUT": "ABORT"}
    return subprocess.Popen(command, cwd=workspace.directory, env=env)


def speed(folder, pages):
    workspace = make_workspace(folder, [(draw_page(number % 4).image, None) for number in range(pages)])

    def seconds(*arguments, **options):
        start = time.perf_counter()
        if classify(workspace, *arguments, **options).wait():
            sys.exit("the processor failed")
        return time.perf_counter() - start

    def content(group, number):
        return output(workspace, group, number).read_text().partition("<pc:Page ")[2]

    serial = seconds("SERIAL")
    with mets_server(workspace) as url:
        parallel = seconds("PARALLEL", "-U", url, parallel=2)
    same = sum(content("SERIAL", number) == content("PARALLEL", number) for number in range(1, pages + 1))
    print(f"| {pages} pages | seconds | pages a second | speed-up | same as serial | core hours for a million pages |")
    print("|---|---|---|---|---|---|")
    for name, cores, took, equal in (("serial", 1, serial, ""), ("2 in parallel", 2, parallel, f"{same} of {pages}")):
        hours = cores * took / pages * 1e6 / 3600
        print(f"| {name} | {took:.1f} | {pages / took:.1f} | {serial / took:.2f} | {equal} | {hours:.0f} |")


def loose_scans(folder, scans):
    images = sorted(Path(scans).rglob("*.jpg"))
    start = time.perf_counter()
    subprocess.run([executable("hwsep"), "classify", *images, "-o", folder, "-j", "2"], check=True, stdout=sys.stderr)
    hours = (time.perf_counter() - start) / 3600
    print(f"`hwsep classify -j 2`, with its report: {len(images) / hours:.0f} pages an hour")


def memory(folder, pages):
    workspace = make_workspace(folder, [(draw_page(n % 4).image[400 : 650 + n % 50, :800], None) for n in range(pages)])
    marks, sizes = [pages // 10, pages // 2, pages * 99 // 100], []
    process = classify(workspace, "CLS")
    for mark in marks:
        while not output(workspace, "CLS", mark).exists():
            if process.poll() is not None:
                sys.exit("the processor ended early")
            time.sleep(0.01)
        sizes.append(psutil.Process(process.pid).memory_info().rss / 2**20)
    process.wait()
    print("| after page | " + " | ".join(map(str, marks)) + " |\n|---|---|---|---|")
    print("| resident memory, MiB | " + " | ".join(f"{size:.0f}" for size in sizes) + " |")


def cpu_seconds(function, *arguments, **options):
    """With those of its workers."""
    start = sum(os.times()[:4])
    with redirect_stdout(sys.stderr):
        function(*arguments, **options)
    return sum(os.times()[:4]) - start


def stand_in(scan, workspace):
    """In place of classifying a page: all files of this one's result, under the other's name."""
    [model] = find_pages([scan]).pages
    make_job(workspace, None, "line", False, False)(model)
    files = {str(path.relative_to(workspace)): path.read_bytes() for path in workspace.rglob("*") if path.is_file()}
    record = json.loads(files.pop(f".hwsep/{model.key}.json"))

    def copy_result(job, page):
        own = record | {"source": str(page.path), "stamp": job._stamp(page)}
        for name, content in (*files.items(), (f".hwsep/{model.key}.json", json.dumps(own).encode())):
            (path := job.workspace / name.replace(model.key, page.key)).parent.mkdir(parents=True, exist_ok=True)
            is_named_inside = path.suffix == ".json"
            path.write_bytes(content.replace(model.key.encode(), page.key.encode()) if is_named_inside else content)

    return patch.object(Job, "__call__", copy_result)


def bookkeeping(folder, sizes):
    """The pages lie in volumes of 500."""
    scan = Path(folder) / "scan.png"
    Image.fromarray(draw_page().image[845:905, 100:260]).save(scan)
    print("| CPU milliseconds a page | classify | a rerun | report | export |\n|---|--:|--:|--:|--:|")
    with stand_in(scan, Path(folder) / "model"):
        for size in map(int, sizes.split(",")):
            scans, result = f"{folder}/scans-{size}", f"{folder}/result-{size}"
            for number in range(size):
                (path := Path(scans, str(number // 500), f"{number}.png")).parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(scan.read_bytes())
            commands = [["classify", scans, "-o", result]] * 2
            commands += [["report", result], ["export", result, "--format", "text", "-o", f"{result}/text"]]
            times = [cpu_seconds(hwsep, command, standalone_mode=False) for command in commands]
            print(f"| {size:,} pages | " + " | ".join(f"{1000 * each / size:.2f}" for each in times) + " |", flush=True)


def long_files(folder, longest):
    def read_all(path, pages, rounds):
        for number in [*range(pages)] * rounds:
            open_image(path, number)

    page = Image.fromarray(draw_page().image[190:390, 100:600])
    print(f"| CPU milliseconds to open a page | of 10 | of {longest:,} |\n|---|--:|--:|")
    for suffix in ("pdf", "tif"):
        times = []
        for pages in (10, longest):
            page.save(path := f"{folder}/{pages}.{suffix}", save_all=True, append_images=[page] * (pages - 1))
            times.append(cpu_seconds(read_all, path, pages, longest // pages))
        print(f"| {suffix} | " + " | ".join(f"{1000 * each / longest:.1f}" for each in times) + " |")


@click.command(help=__doc__)
@click.option("--pages", default=120, help="Pages for the speed-up; 0 leaves it out.")
@click.option("--long", default=2000, help="Small pages for the memory; 0 leaves it out.")
@click.option("--scans", type=click.Path(exists=True), help="A folder of JPEG scans, to time hwsep classify on.")
@click.option("--sizes", default="1000,10000,100000", help="Collections for the bookkeeping; '' leaves it out.")
@click.option("--frames", default=1000, help="Pages of a long PDF and TIFF; 0 leaves them out.")
def main(pages, long, scans, sizes, frames):
    measures = (speed, pages), (loose_scans, scans), (memory, long), (bookkeeping, sizes), (long_files, frames)
    for measure, number in measures:
        if number:
            with tempfile.TemporaryDirectory() as folder:
                measure(folder, number)
            print()


if __name__ == "__main__":
    main()
