"""hwsep inspect"""

from collections import Counter
from dataclasses import asdict
from pathlib import Path

import click
import numpy as np
from PIL import Image

from ..errors import InputError
from ..images import load
from ..images.load import as_pixels, open_image
from ..images.tone import positive
from ..learn.explain import feature_counts, plot, rules
from ..learn.forest import Forest
from ..lines.page_turn import turned, upright
from ..model.methods import CLASSIFIERS
from ..model.model import Model
from ..net.field import look
from ..net.layers import CELL
from ..net.picture import drawn
from ..pipeline import tracer
from ..runtime.files import atomic_path
from . import options
from .tables import echo_table, percent


@click.command("inspect")
@click.argument("name", metavar="[MODEL]", default="default")
@click.option("--features", type=options.COUNT, default=15, show_default=True, help="How many to list; 0 for all.")
@click.option("--tree", "trees", type=options.POSITIVE, multiple=True, help="Print only this tree, from 1, as rules.")
@click.option("--plot", "picture", type=options.FILE, help="Draw the learning curve into this SVG file.")
@click.option("--map", "scan", type=options.FILE, help="Only draw what the page net sees on this image.")
@click.option("-o", "--output", type=options.FILE, default="map.png", show_default=True, help="The picture of --map.")
def command(
    name: str,
    features: int,
    trees: tuple[int, ...],
    picture: Path | None,
    scan: Path | None = None,
    output: Path = Path("map.png"),
) -> None:
    """Show a model's recipe, sources, features, trees and learning curve. Without MODEL, the bundled one's.

    \b
    Examples:
      hwsep inspect mine.npz --plot curve.svg
      hwsep inspect --tree 1
      hwsep inspect --map scan.jpg -o map.png
    """
    if picture and picture.suffix.lower() != ".svg":
        raise click.BadParameter("the plot is an SVG picture, so its name must end in .svg", param_hint="--plot")
    model = options.named_model(name)
    if scan:
        options.refuse_with("with --map", "features", "trees", "picture")
        return draw_map(model, name, scan, output)
    options.refuse_with("without --map", "output")
    forest = model.classifier if isinstance(model.classifier, Forest) else None
    if picture and not model.curve.get("trees"):
        raise InputError(f"{name}: the model holds no learning curve; only boosted trees have one")
    for tree in trees:
        if not forest or tree > len(forest.roots):
            raise InputError(
                f"{name}: there is no tree {tree}; the model has {len(forest.roots) if forest else 'none'}"
            )
        click.echo(
            "\n".join([f"Tree {tree} of {len(forest.roots)}", *rules(forest, tree - 1, model.feature_names), ""])
        )
    if not trees:
        show_recipe(model)
        if forest:
            show_features(forest, model.feature_names, features)
        show_curve(model.curve)
    if picture:
        with atomic_path(picture) as draft:
            draft.write_text(plot(model.curve), encoding="utf-8")
        click.echo(f"Wrote {picture}.")


def draw_map(model: Model, name: str, scan: Path, output: Path) -> None:
    if model.net is None:
        raise InputError(f"{name}: the model has no page map")
    if output.suffix.lower() not in (".png", ".jpg", ".jpeg") or output.resolve() == scan.resolve():
        raise click.BadParameter("it must end in .png or .jpg, and not be the scan", param_hint="--output")
    image = as_pixels(load.upright(open_image(scan)))
    quarters, field = upright(image := positive(image), tracer(model.recipe, model.net) or model.net)
    image = turned(image, quarters)
    field = field if model.net.finds_lines else look(image, model.net, field.scale * CELL)
    with atomic_path(output) as draft:
        Image.fromarray(drawn(image, field)).save(draft)
    click.echo(f"Wrote {output}: print blue, handwriting orange, stamps purple, pictures green, signatures ringed red.")


def show_recipe(model: Model) -> None:
    stages = {key: value if isinstance(value, str) else ", ".join(value) for key, value in asdict(model.recipe).items()}
    kind = next(name for name, type_ in CLASSIFIERS.items() if isinstance(model.classifier, type_))
    trees = f" of {len(model.classifier.roots)} trees" if isinstance(model.classifier, Forest) else ""
    stages["classifier"] = f"{kind}{trees} on {len(model.feature_names)} features"
    stages["learned contexts"] = ", ".join(model.contexts) or "none"
    stages["learned votes"] = ", ".join(model.votes) or "none"
    stages["page net"] = f"{sum(array.size for array in model.net.weights.values()):,} weights" if model.net else "none"
    stages["close look"] = "learned" if model.close_look else "none"
    stages["judges"] = ", ".join(model.judges) or "none"
    echo_table(["recipe", stages.pop("name")], stages.items(), left=(0, 1))
    keys = "name", "pages", "words", "licence", "credit"
    if model.sources:
        echo_table(["source", *keys[1:]], ([row.get(key, "") for key in keys] for row in model.sources), left=(0, 3, 4))


def show_features(forest: Forest, names: tuple[str, ...], most: int) -> None:
    counts = feature_counts(forest, len(names))
    total = max(1, counts.sum())
    families: Counter[str] = Counter()
    for name, count in zip(names, counts.tolist()):
        families[name.partition(".")[0]] += count
    chosen = [(names[column], counts[column]) for column in np.argsort(-counts, kind="stable")[: most or None]]
    for title, rows in ("family", families.most_common()), ("feature", chosen):
        echo_table([title, "times chosen", "%"], ([name, count, percent(count / total)] for name, count in rows))


def show_curve(curve: dict[str, list[float]]) -> None:
    if {"trees", "train", "held_out"} <= curve.keys():
        points = list(zip(curve["trees"], map(percent, curve["train"]), map(percent, curve["held_out"])))
        echo_table(["trees", "training error %", "held-out error %"], points[::-6][::-1], left=())
