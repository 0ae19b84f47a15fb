"""The images of manifests, fetched into the workspace a few at a time. What is there is not fetched again."""

import json
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.pool import ThreadPool
from pathlib import Path

from ...errors import InputError
from ...images.folders import STATE
from ...images.load import open_image
from ...runtime.file_names import digest, slug
from ...runtime.files import atomic_path
from ...runtime.progress import progress
from ..find import Canvas, ScanPage
from .fetch import Fetcher, Unreachable
from .manifest import Manifest, Painting, fetch_json

AT_ONCE = 3
LISTED_SIZES = 3  # that are tried, from the largest
MAX_BYTES = 500_000_000
MANIFEST = "manifest.json"  # beside the images


def download_pages(manifests: Sequence[Manifest], workspace: Path, failures: list[str]) -> list[ScanPage]:
    """The pages that are there afterwards. Each of the others adds to `failures`."""
    pages = [pair for manifest in manifests for pair in _pages(manifest, workspace)]
    todo, fetcher = [(page, painting) for page, painting in pages if not page.path.exists()], Fetcher()
    if todo:
        with ThreadPool(AT_ONCE) as pool:  # unlike an executor's, its threads do not outlive an interruption
            outcomes = pool.imap(lambda pair: _download(fetcher, *pair), todo)
            failures += filter(None, progress(outcomes, "Fetching", len(todo)))
    return [page for page, _ in pages if page.path.exists()]


def _pages(manifest: Manifest, workspace: Path) -> Iterator[tuple[ScanPage, Painting]]:
    name = manifest.address.removesuffix(".json").removesuffix("/manifest").rpartition("/")[2]
    folder = f"{STATE}/iiif/{slug(name, manifest.address)}"
    for draft in (workspace / folder).glob(".draft-*"):
        draft.unlink()  # of a run that was killed
    with atomic_path(workspace / folder / MANIFEST) as draft:
        draft.write_text(json.dumps(manifest.document))
    for number, painting in enumerate(manifest.paintings):
        file = f"{folder}/{number + 1:04d}_{digest(ascii(painting), 8)}"
        canvas = Canvas(manifest.address, manifest.title, number, painting.canvas, painting.box, file)
        yield ScanPage(workspace.resolve() / file, canvas=canvas), painting


def _download(fetcher: Fetcher, page: ScanPage, painting: Painting) -> str | None:
    """A message if it fails. That names the first refusal, since the later addresses are only second best."""
    errors: list[InputError] = []
    for url in _addresses(fetcher, painting):
        try:
            with atomic_path(page.path) as draft:
                with draft.open("wb") as file:
                    fetcher.fetch(url, file, MAX_BYTES)
                _check(draft, url)
            return None
        except InputError as error:
            errors.append(error)
            if isinstance(error, Unreachable):  # a later run may get the whole image, so settle for no smaller one
                break
    return f"{page}: {errors[0] if errors else 'the canvas has no image'}"


def _check(path: Path, url: str) -> None:
    """A server may send its page for signing in, or half an image, and call that success."""
    try:
        open_image(path)
    except InputError as error:
        raise InputError(str(error).replace(str(path), url)) from error


def _addresses(fetcher: Fetcher, painting: Painting) -> Iterator[str]:
    """From the largest picture to the one that the manifest names."""
    tried = set()
    for size in _sizes(fetcher, painting) if painting.service else ():
        if (url := f"{painting.service}/{painting.region}/{size}/0/default.jpg") not in tried:
            tried.add(url)
            yield url
    if painting.url and painting.url not in tried:
        yield painting.url


def _sizes(fetcher: Fetcher, painting: Painting) -> Iterator[str]:
    """The service is asked for its limits only once it has refused the whole image."""
    yield from ("max",) if painting.is_version_3 else ("full", "max")
    with suppress(InputError, ArithmeticError, LookupError, TypeError, ValueError):
        info = fetch_json(fetcher, f"{painting.service}/info.json")
        profile = info.get("profile")
        for limits in (info, *(profile if isinstance(profile, list) else ())):
            if isinstance(limits, dict) and limits.keys() & {"maxWidth", "maxHeight", "maxArea"}:
                width, height = info["width"], info["height"]
                widest = limits.get("maxWidth", width)
                highest = limits.get("maxHeight", limits.get("maxWidth", height))
                largest = math.sqrt(limits.get("maxArea", width * height) / (width * height))
                yield f"{int(width * min(1, widest / width, highest / height, largest) + 1e-6)},"
        for size in sorted(info.get("sizes", []), key=lambda size: -size["width"])[:LISTED_SIZES]:
            yield f"{size['width']},{size['height'] if painting.is_version_3 else ''}"
