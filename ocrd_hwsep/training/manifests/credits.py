"""The page of the docs that credits the training data."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from .manifest import Manifest

TERMS = {"stated": "stated", "unstated": "**unstated**", "third party": "**on a third party's word**"}
HEAD = """\
# Sources

The bundled model has learned from these {pages:,} pages, in {collections} collections from {repositories} repositories
on GitHub, and from [synthetic pages](development/synthesis.md). Its file holds trees, the net's weights and a coarse
sample of feature values, and no images. `make sources` writes this page from the [manifests](../corpus/README.md).

Lines, transcriptions and most classes are the work of the people credited here. Which pages are plain, textless or
completely labelled, most boxes on mixed pages, and most marks are model-labelled; each manifest says which.

**A repository's licence need not cover its scans.** The last column says what is known of their terms:

| terms of the images | pages | meaning |
|---|--:|---|
| stated | {stated:,} | the repository says that the scans are free to use |
| **unstated** | {unstated:,} | it has an open licence, but says nothing of the scans, or leaves them to their holders |
| **on a third party's word** | {third party:,} | the licence was not checked at the makers' own source |

| repository | collections | credit | licence | terms of the images |
|---|---|---|---|---|
"""


def sources_page(manifests: Sequence[Manifest]) -> str:
    repositories, pages = defaultdict(list), Counter[str]()
    for fields in (manifest.fields for manifest in manifests):
        repositories[fields["repo"]].append(fields)
        pages[fields.get("image_terms", "unstated")] += len(fields["pages"])
    counts = {"pages": pages.total(), "collections": len(manifests), "repositories": len(repositories)}
    rows = []
    for name, own in sorted(repositories.items(), key=lambda entry: entry[0].lower()):
        cells = [f"`{name}`", ", ".join(each["id"] for each in own)]
        cells += [distinct(each.get(key) for each in own) for key in ("credit", "licence")]
        terms = [TERMS[each.get("image_terms", "unstated")] for each in own]
        rows.append(" | ".join(["", *cells, distinct([*terms, *(each.get("images") for each in own)]), ""]).strip())
    return HEAD.format_map(counts | {name: pages[name] for name in TERMS}) + "\n".join(rows) + "\n"


def distinct(texts: Iterable[str | None]) -> str:
    return "; ".join(dict.fromkeys(" ".join(text.split()).replace("|", "\\|") for text in texts if text))
