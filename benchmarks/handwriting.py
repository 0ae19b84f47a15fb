"""What our lines cost a reader of handwriting. Prints a table of docs/read.md.

    .venv-engines/bin/python benchmarks/handwriting.py CORPUS/dev/copiste CORPUS/dev/mixed-copiste-sheets -m x.mlmodel

Unless the model's file is there, a small Kraken model is trained on three of four pages, with the data set's own
outlines. It reads the other pages with those outlines, and then in `hwsep read`, from the bare scans. There each word
counts for the true line that holds its middle.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import click
import cv2
import numpy as np
import shapely
import torch
from kraken.containers import BaselineLine, Segmentation
from kraken.lib.codec import PytorchCodec
from kraken.lib.dataset import ImageInputTransforms
from kraken.lib.models import load_any
from kraken.lib.segmentation import extract_polygons
from kraken.lib.vgsl import TorchVGSLModel
from kraken.rpred import rpred
from PIL import Image
from rapidfuzz.distance import Levenshtein

from ocrd_hwsep.page.geometry import fit_baseline, points_of, shape_of
from ocrd_hwsep.page.labels import label_of
from ocrd_hwsep.page.read.document import read_page
from ocrd_hwsep.page.text import text_of

HEIGHT, PAD, BATCH, RATE = 48, 16, 4, 0.002
LAYERS = "Cr3,3,16 Mp2,2 Cr3,3,32 Gn8 Mp2,2 Cr3,3,48 Gn8 Mp2,1,2,1 S1(1x0)1,3 Do0.1 Lbx96 Do0.2"


def true_lines(scan: Path) -> list[tuple[np.ndarray, str]]:
    lines = read_page(scan.with_suffix(".xml"), quiet=True).Page.get_AllTextLines()
    written = [line for line in lines if (label := label_of(line)) and label.route == "hand" and text_of(line).strip()]
    return [(points_of(line.Coords), " ".join(text_of(line).split())) for line in written]


def segmentation(scan: Path) -> Segmentation:
    """The corpus has no baselines, so each line gets the straight one that `split` would give it."""
    lines = [
        BaselineLine(id=f"l{number}", baseline=fit_baseline(None, polygon).tolist(), boundary=polygon.tolist())
        for number, (polygon, _) in enumerate(true_lines(scan))
    ]
    return Segmentation("baselines", str(scan), "horizontal-lr", False, lines)


def samples(scans: list[Path]) -> list[tuple[np.ndarray, str]]:
    """Each line as Kraken gives it to a model, and its text; the shortest first."""
    as_input, found = ImageInputTransforms(1, HEIGHT, 0, 1, (PAD, 0), valid_norm=False), []
    for scan in scans:
        pictures = (picture for picture, _ in extract_polygons(Image.open(scan), segmentation(scan)))
        found += [(as_input(picture)[0].numpy(), text) for picture, (_, text) in zip(pictures, true_lines(scan))]
    return sorted(found, key=lambda sample: sample[0].shape[1])


def varied(rng: np.random.Generator, line: np.ndarray, width: int) -> np.ndarray:
    across, down, slant = rng.uniform(0.85, 1.15), rng.uniform(0.85, 1.15), rng.normal(0, 0.12)
    rise = (1 - down) * HEIGHT / 2 + rng.normal(0, 2)
    move = np.array([(across, slant, -slant * HEIGHT / 2), (0, down, rise)])
    return cv2.warpAffine(line, move, (int(1.15 * width) // 32 * 32 + 32, HEIGHT)) * np.float32(rng.uniform(0.8, 1.2))


def train(scans: list[Path], epochs: int, path: Path) -> None:
    torch.manual_seed(0)
    rng, lines = np.random.default_rng(0), samples(scans)
    codec = PytorchCodec("".join(sorted({letter for _, text in lines for letter in text})))
    model = TorchVGSLModel(vgsl=f"[1,{HEIGHT},0,1 {LAYERS} O1c{codec.max_label + 1}]")
    model.add_codec(codec)
    model.model_type, model.seg_type, model.one_channel_mode = "recognition", "baselines", "L"
    batches = [lines[start : start + BATCH] for start in range(0, len(lines), BATCH)]
    optimiser = torch.optim.AdamW(model.nn.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, RATE, epochs * len(batches), pct_start=0.1)
    model.nn.train()
    for epoch in range(epochs):
        losses = []
        for batch in (batches[number] for number in rng.permutation(len(batches))):
            pictures = np.stack([varied(rng, line, batch[-1][0].shape[1]) for line, _ in batch])
            scores = model.nn(torch.from_numpy(pictures)[:, None])[0].squeeze(2).permute(2, 0, 1).log_softmax(2)
            texts = [codec.encode(text) for _, text in batch]
            lengths = [len(scores)] * len(batch), [len(text) for text in texts]
            loss = torch.nn.functional.ctc_loss(scores, torch.cat(texts), *lengths, zero_infinity=True)
            optimiser.zero_grad()
            loss.backward()
            torch.nn.utils.clip_grad_norm_(model.nn.parameters(), 2)
            optimiser.step()
            schedule.step()
            losses.append(loss.item())
        print(f"epoch {epoch + 1}: loss {np.mean(losses):.3f}, {time.process_time():.0f} s of CPU", file=sys.stderr)
    model.save_model(str(path))


def with_own_outlines(scans: list[Path], model: Path) -> list[str]:
    net = load_any(str(model))
    return [each.prediction for scan in scans for each in rpred(net, Image.open(scan), segmentation(scan), PAD)]


def with_our_lines(scans: list[Path], model: Path, folder: Path) -> list[str]:
    (folder / "scans").mkdir()
    for number, scan in enumerate(scans):
        shutil.copyfile(scan, folder / "scans" / f"page{number:03d}.jpg")
    command = Path(sys.executable).with_name("hwsep"), "read", folder / "scans", "-o", folder / "result"
    subprocess.run([*command, "--hand-model", model, "--format", "text"], check=True, stdout=sys.stderr)
    texts = []
    for scan, file in zip(scans, sorted((folder / "result" / "OCR-D-TEXT").glob("*.xml")), strict=True):
        areas, words = np.array([shape_of(polygon) for polygon, _ in true_lines(scan)]), defaultdict(list)
        for word in (word for line in read_page(file).Page.get_AllTextLines() for word in line.Word):
            box = shapely.MultiPoint(points_of(word.Coords)).envelope
            distance = shapely.distance(areas, box.centroid)
            if distance.min() < (box.bounds[3] - box.bounds[1]) / 2:
                words[distance.argmin()].append((box.centroid.x, text_of(word)))
        texts += [" ".join(text for _, text in sorted(words[number])) for number in range(len(areas))]
    return texts


@click.command(help=__doc__)
@click.argument("collections", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("-m", "--model", required=True, type=click.Path(path_type=Path))
@click.option("--epochs", default=120, show_default=True)
def main(collections: tuple[Path, ...], model: Path, epochs: int) -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    scans = [scan for folder in collections for scan in sorted(folder.glob("*.jpg")) if true_lines(scan)]
    unseen = scans[1::4]
    if not model.exists():
        train([scan for scan in scans if scan not in unseen], epochs, model)
    truth = [text for scan in unseen for _, text in true_lines(scan)]
    characters = sum(map(len, truth))
    with tempfile.TemporaryDirectory() as folder:
        readings = with_own_outlines(unseen, model), with_our_lines(unseen, model, Path(folder))
    own, ours = (100 * sum(map(Levenshtein.distance, texts, truth)) / characters for texts in readings)
    print(
        "| pages | characters | wrong with the data set's outlines, % | with ours, % | ratio |\n|--:|--:|--:|--:|--:|"
    )
    print(f"| {len(unseen)} | {characters:,} | {own:.1f} | {ours:.1f} | {ours / own:.2f} |")


if __name__ == "__main__":
    main()
