"""The images that earlier steps have made of a page and its segments."""

from typing import Any

from ocrd_models.ocrd_page import AlternativeImageType, PageType

from .tree import parts_of, subregions

# Core redoes these by itself, so they make no image richer than another.
GEOMETRIC = {"cropped", "deskewed", "rotated-90", "rotated-180", "rotated-270"}


def features_of(image: AlternativeImageType) -> set[str]:
    return {feature.strip() for feature in (image.comments or "").split(",")} - {""}


def dewarped_image(page: PageType) -> AlternativeImageType | None:
    """The one that the page's coordinates refer to, if any: the last, but rather one that is not binarised."""
    images = [image for image in page.AlternativeImage if "dewarped" in features_of(image)]
    return max(reversed(images), key=lambda image: "binarized" not in features_of(image), default=None)


def clipped_image(page: PageType) -> AlternativeImageType | None:
    """The last that has ink removed and still has its shades."""
    images = reversed(page.AlternativeImage)
    return next((image for image in images if features_of(image) & {"clipped", "binarized"} == {"clipped"}), None)


def richest(images: list[AlternativeImageType]) -> AlternativeImageType | None:
    """The one that core would choose."""
    return max(reversed(images), key=lambda image: len(features_of(image) - GEOMETRIC), default=None)


def can_be_turned(element: Any) -> bool:
    """Whether its derived images would fit another @orientation. Core turns its own one, but not those of its parts."""
    turned = any(features_of(image) & (GEOMETRIC - {"cropped"}) for image in element.AlternativeImage)
    return not turned and not _parts_have_images(element)


def _parts_have_images(element: Any) -> bool:
    return any(part.AlternativeImage or _parts_have_images(part) for part in (*subregions(element), *parts_of(element)))
