"""hwsep download"""

import os
from pathlib import Path

import click
import requests

from ..errors import InputError
from ..net.encoder_file import NAME, ON_THE_HUB, SIZE, VARIABLE, find_encoder, is_intact, own_folder
from ..runtime.files import atomic_path
from ..runtime.progress import progress

HUB = "https://huggingface.co"
CHUNK = 1 << 20
PATIENCE = 60  # seconds without a byte


@click.command("download")
@click.option(
    "-o",
    "--output",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to put it in; by default where OCR-D keeps resources.",
)
def command(output: Path | None) -> None:
    """Get the encoder for the close look: DINOv2-small, from its makers on Hugging Face.

    With it, fewer cracks, drawings and italics pass for notes. HF_ENDPOINT can name a mirror.
    """
    file = output / NAME if output else find_encoder() or own_folder() / NAME
    if file.is_file() and is_intact(file.read_bytes()):
        click.echo(f"The encoder is there already: {file}")
    else:
        with atomic_path(file) as draft:
            draft.write_bytes(fetched(f"{os.environ.get('HF_ENDPOINT', HUB).rstrip('/')}/{ON_THE_HUB}"))
        click.echo(f"Wrote {file}")
    if not (found := find_encoder()) or not found.samefile(file):
        click.echo(f"To use it, set {VARIABLE} to {file.parent.resolve()}")


def fetched(address: str) -> bytes:
    content = bytearray()
    try:
        with requests.get(address, stream=True, timeout=PATIENCE) as answer:
            answer.raise_for_status()
            for chunk in progress(answer.iter_content(CHUNK), "Downloading the encoder", -(-SIZE // CHUNK)):
                content += chunk
                if len(content) > SIZE:
                    break
    except requests.RequestException as error:
        raise InputError(f"{address}: the encoder cannot be downloaded: {error}") from error
    if not is_intact(bytes(content)):
        raise InputError(f"{address}: what came does not have the encoder's checksum, and was not kept")
    return bytes(content)
