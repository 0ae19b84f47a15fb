"""What `make ink-net` runs."""

from pathlib import Path
from typing import Any

import click
import numpy as np

from ...runtime.file_names import digest
from ...runtime.files import atomic_path
from ...runtime.memory import keep_freed_memory
from ...runtime.threads import one_thread
from ..code_digest import digest_of
from ..corpus import find_sources
from ..net.stages import Nets, plates_in
from .descent import train_ink_net

PATH = click.Path(path_type=Path)


@click.command()
@click.argument("corpus", type=PATH)
@click.option("-o", "--output", type=PATH, required=True)
@click.option("--steps", type=int, required=True)
@click.option("--map-steps", type=int, required=True, help="As for hwsep train, whose prepared pages are shared.")
@click.option("--seed", default=0)
@click.option("--cache", type=PATH, required=True)
def main(corpus: Path, output: Path, steps: int, map_steps: int, seed: int, cache: Path) -> None:
    """Train the ink net of ocrd-hwsep-split."""
    nets = Nets(find_sources([corpus]), map_steps, seed, cache, jobs=1)
    nets.prepare()
    one_thread()
    keep_freed_memory()
    run = digest(repr((digest_of(["training/ink", "layers/ink_net.py"]), steps)))
    arrays = train_ink_net(plates_in(nets.folder), steps, seed, nets.folder / f"ink-{run}.pt")
    with atomic_path(output) as draft, draft.open("wb") as file:
        np.savez_compressed(file, **dict[str, Any](arrays))


if __name__ == "__main__":
    main()
