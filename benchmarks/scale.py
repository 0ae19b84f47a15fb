"""Pages a second, serial and in parallel, and memory over a long run. Prints the tables of docs/deployment.md.

    python benchmarks/scale.py [--pages 120] [--long 2000] [--scans FOLDER]

It needs two idle cores.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click
import psutil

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


@click.command(help=__doc__)
@click.option("--pages", default=120, help="Pages for the speed-up; 0 leaves it out.")
@click.option("--long", default=2000, help="Small pages for the memory; 0 leaves it out.")
@click.option("--scans", type=click.Path(exists=True), help="A folder of JPEG scans, to time hwsep classify on.")
def main(pages, long, scans):
    for measure, number in ((speed, pages), (loose_scans, scans), (memory, long)):
        if number:
            with tempfile.TemporaryDirectory() as folder:
                measure(folder, number)
            print()


if __name__ == "__main__":
    main()
