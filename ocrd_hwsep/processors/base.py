"""What the three processors share: tolerant reading, atomic writing, and one-line messages for bad input."""

import logging
import os
import sys
from collections.abc import Callable, Sequence
from copy import copy
from pathlib import Path
from typing import Any

import click
from ocrd import Processor
from ocrd.processor.base import MissingInputFile
from ocrd_models.ocrd_page import AlternativeImageType, PageType, PcGtsType
from ocrd_utils import MIMETYPE_PAGE, config, make_file_id

from ..errors import InputError
from ..images.load import as_pixels, open_image
from ..images.png import save_png
from ..page.document import new_page, write_page
from ..page.read.document import read_page
from ..page.read.image import open_view
from ..page.view import View
from ..runtime.files import atomic_path
from ..runtime.memory import keep_freed_memory
from ..runtime.threads import one_thread


class WrongGroupsError(InputError, AssertionError):
    """Core refuses file groups by an assertion, and programs that run a processor catch that."""


class PageProcessor(Processor):
    """A subclass sets `executable` and implements `process_page_pcgts`, whose docstring is its --help."""

    resume = False  # skip finished pages, although core was told to overwrite

    def setup(self) -> None:
        one_thread()  # threads that exist before core forks can hang its workers
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # for SciPy's copy, which may be loaded later
        keep_freed_memory()
        if self.resume:
            config.OCRD_EXISTING_OUTPUT = "SKIP"

    def verify(self) -> bool:
        try:
            return super().verify()
        except AssertionError as error:
            raise WrongGroupsError(str(error).partition(" in workspace ")[0]) from error

    def process_page_file(self, *input_files: Any) -> None:
        first = next(file for file in input_files if file is not None)
        outputs = self._outputs(first)
        if config.OCRD_EXISTING_OUTPUT != "OVERWRITE":
            done = [file_id for _, file_id in outputs if any(self.workspace.mets.find_files(ID=file_id))]
            # A run that was killed between a page's two outputs has not done that page.
            if len(done) == len(outputs) or (done and config.OCRD_EXISTING_OUTPUT == "ABORT"):
                raise FileExistsError(f"{done[0]} already exists; use --overwrite to replace it")
        self.logger.info("processing page %s", first.pageId)
        pages = [self._read(file) for file in input_files]
        if not any(pages):
            raise InputError(f"{first.ID}: no local file; download it first")
        results = self.process_page_pcgts(*pages, page_id=first.pageId)
        for (group, file_id), result in zip(outputs, results):  # type: ignore[call-overload]
            self._write(result.pcgts, result.images, group, file_id, first.pageId)

    def process_workspace_handle_tasks(self, tasks: Any) -> Any:
        try:
            return super().process_workspace_handle_tasks(tasks)
        except Exception as error:
            if type(error) is Exception:  # core's "too many failures"; their causes are in the log
                raise InputError(str(error)) from error
            raise

    def process_workspace_handle_page_task(self, page_id: str, input_files: Any, task: Any) -> bool | Exception:
        if config.OCRD_MISSING_OUTPUT != "COPY":
            return super().process_workspace_handle_page_task(page_id, input_files, task)
        try:  # core's own copying knows only one output group
            task.result()
        except FileExistsError:
            if config.OCRD_EXISTING_OUTPUT != "SKIP":
                raise
            return False
        except Exception as error:
            reason = str(error) or type(error).__name__
            self.logger.error("Failure on page %s: %s", page_id, reason, exc_info=not isinstance(error, InputError))
            self._copy(input_files[0])
            return error
        return True

    def page_view(self, page: PageType) -> View:
        """The page's original image."""
        if not page.imageFilename:
            raise InputError("the PAGE file names no image")
        return open_view(page, self.local_path(page.imageFilename))

    def derived_view(self, page: PageType, image: AlternativeImageType, page_id: str | None) -> View:
        """One of the page's derived images, cropped and turned as core hands it out."""
        self.page_view(page)  # for its checks
        open_image(self.local_path(image.filename))  # core would take a missing file for a URL
        with_that_image = copy(page)
        with_that_image.AlternativeImage = [image]
        picture, coords, _ = self.workspace.image_from_page(with_that_image, page_id)
        return View(as_pixels(picture), coords["transform"], -coords["angle"])

    def local_path(self, name: str) -> str:
        """A file that a PAGE names by its path, or by its URL in the METS."""
        if Path(path := name.removeprefix("file://")).exists():
            return path
        listed = next((file for file in self.workspace.mets.find_files() if file.url == name), None)
        return str(self.workspace.download_file(listed).local_filename) if listed else name

    def _copy(self, input_file: Any) -> None:
        if input_file is None:
            return
        try:
            for group, file_id in self._outputs(input_file):
                if pcgts := self._read(input_file):
                    self._write(pcgts, [], group, file_id, input_file.pageId)
        except InputError as error:
            self.logger.error("page %s cannot be copied either: %s", input_file.pageId, error)

    def _outputs(self, file: Any) -> list[tuple[str, str]]:
        groups = self.output_file_grp.split(",")
        return [(group, file.ID if group == file.fileGrp else make_file_id(file, group)) for group in groups]

    def _read(self, file: Any) -> PcGtsType | None:
        if file is None:
            return None
        if not file.local_filename:
            if config.OCRD_MISSING_INPUT == "ABORT":
                raise MissingInputFile(file.fileGrp, file.pageId, file.mimetype)
            self.logger.error("%s has no local file", file.ID)
            return None
        if (file.mimetype or "").startswith("image/"):
            return new_page(str(file.local_filename), 0, 0)
        return read_page(file.local_filename)

    def _write(self, pcgts: PcGtsType, images: Sequence[Any], group: str, file_id: str, page_id: str) -> None:
        """Each file is complete before the METS names it, and the PAGE comes last."""
        if not pcgts.Page.imageWidth:
            self.page_view(pcgts.Page)
        written = []
        for image in images:
            image_id = f"{file_id}_{image.file_id_suffix}"
            path = f"{group}/{image_id}.png"
            with atomic_path(path) as draft:
                save_png(image.pil, draft, image.pil.info.get("dpi"))
            if isinstance(image.alternative_image, AlternativeImageType):
                image.alternative_image.filename = path
            written.append((image_id, path, "image/png"))
        pcgts.set_pcGtsId(file_id)
        self.add_metadata(pcgts)
        write_page(pcgts, f"{group}/{file_id}.xml")
        for each_id, path, mimetype in (*written, (file_id, f"{group}/{file_id}.xml", MIMETYPE_PAGE)):
            self.workspace.add_file(
                group, file_id=each_id, page_id=page_id, local_filename=path, mimetype=mimetype, force=True
            )


def command(processor: type[PageProcessor]) -> Callable[..., Any]:
    """The processor's command line. It is made when it is called, since core's part of it is slow to import."""
    return lambda *arguments, **options: _command(processor)(*arguments, **options)


def _command(processor: type[PageProcessor]) -> click.Command:
    from ocrd.decorators import ocrd_cli_options, ocrd_cli_wrap_processor

    @click.command()
    @ocrd_cli_options
    def main(**arguments: Any) -> None:
        logging.getLogger("ocrd.processor.base").addFilter(_without_traceback)
        logging.getLogger("ocrd.processor.helpers.run_processor").addFilter(lambda record: not _is_refusal(record))
        # Whatever the variable says, core refuses an existing output group unless it is given --overwrite.
        policy = os.environ.get("OCRD_EXISTING_OUTPUT")
        if policy in ("SKIP", "OVERWRITE") and not (arguments["overwrite"] or arguments["debug"]):
            arguments["overwrite"], processor.resume = True, policy == "SKIP"
        try:
            ocrd_cli_wrap_processor(processor, **arguments)
        except (InputError, FileExistsError) as error:
            sys.exit(f"Error: {error}")

    return main


def _is_refusal(record: logging.LogRecord) -> bool:
    return isinstance(record.exc_info and record.exc_info[1], InputError | FileExistsError)


def _without_traceback(record: logging.LogRecord) -> bool:
    """The message about bad input says all that there is to say."""
    if _is_refusal(record):
        record.exc_info = None
    return True
