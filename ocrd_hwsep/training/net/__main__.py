"""The second step of `make model`. The trees pool named outputs, so their net may go on learning without them."""

from dataclasses import replace
from pathlib import Path

import click

from ...model.store import load_model, save_model
from ...net.layers import LAYERS
from ...net.outputs import OUTPUTS
from ...runtime.file_names import digest
from ...runtime.memory import keep_freed_memory
from ...runtime.threads import one_thread
from ..corpus import find_sources
from .crops import Cropper
from .descent import descend
from .stages import STAGES, Nets, plates_in

PATH = click.Path(path_type=Path)


@click.command()
@click.argument("corpus", type=PATH)
@click.argument("model_file", metavar="MODEL", type=PATH)
@click.option("-o", "--output", type=PATH, required=True)
@click.option("--steps", type=int, required=True)
@click.option("--map-steps", type=int, required=True, help="As for hwsep train, whose prepared pages are shared.")
@click.option("--seed", default=0)
@click.option("--cache", type=PATH, required=True)
def main(corpus: Path, model_file: Path, output: Path, steps: int, map_steps: int, seed: int, cache: Path) -> None:
    """Train the page net of a model further, and keep all its other parts."""
    model = load_model(model_file)
    if not model.net or (model.net.layers, model.net.outputs) != (LAYERS, OUTPUTS):
        raise click.ClickException(f"{model_file} has no page net with the layers of this release")
    nets = Nets(find_sources([corpus]), map_steps, seed, cache, jobs=1)
    nets.prepare()
    one_thread()
    keep_freed_memory()
    checkpoint = nets.folder / f"further-{digest(model.net.graph)}-{steps}.pt"
    unused_seed = len(STAGES) * (seed + 1)
    weights = descend(Cropper(plates_in(nets.folder)), steps, unused_seed, checkpoint, model.net)
    save_model(replace(model, net=replace(model.net, weights=weights)), output)


if __name__ == "__main__":
    main()
