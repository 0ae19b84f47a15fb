"""The reading order of a page's regions."""

from collections.abc import Iterator, Sequence
from typing import Any

from ocrd_models.ocrd_page import OrderedGroupType, PageType, ReadingOrderType, RegionRefIndexedType, RegionRefType

INDEXED = ("RegionRefIndexed", "OrderedGroupIndexed", "UnorderedGroupIndexed")
UNINDEXED = ("RegionRef", "OrderedGroup", "UnorderedGroup")


def reading_order(page: PageType) -> list[str]:
    """The ids that the page's ReadingOrder names, from first to last."""
    top = _top_group(page)
    entries = [top, *(member for _, member in _entries(top))] if top else []
    return [entry.regionRef for entry in entries if entry.regionRef]


def enter(page: PageType, region_ids: Sequence[str], after: str | None = None, first: bool = False) -> None:
    """Put regions into the reading order: behind the region `after` if that is in it, or else at the end or `first`."""
    if not region_ids:
        return
    top = _top_group(page)
    if top is None:
        top = OrderedGroupType(id="hwsep_order")
        page.ReadingOrder = ReadingOrderType(OrderedGroup=top)
    found = [entry for entry in _entries(top) if entry[1].regionRef == after] if after else []
    group, previous = found[0] if found else (top, None)
    if not hasattr(group, "RegionRefIndexed"):
        group.RegionRef += [RegionRefType(regionRef=region_id) for region_id in region_ids]
        return
    members = _members(group)
    last = previous.index if previous else max((member.index for member in members), default=-1)
    if first and not previous:
        last = min((member.index for member in members), default=0) - 1
    for member in members:
        member.index += len(region_ids) * (member.index > last)
    for index, region_id in enumerate(region_ids, last + 1):
        group.RegionRefIndexed.append(RegionRefIndexedType(index=index, regionRef=region_id))


def leave(page: PageType, region_id: str) -> None:
    """Take a region out of the reading order."""
    top = _top_group(page)
    for group, member in list(_entries(top)) if top else ():
        for name in ("RegionRefIndexed", "RegionRef") if member.regionRef == region_id else ():
            if hasattr(group, name):
                setattr(group, name, [each for each in getattr(group, name) if each is not member])
    if top and not _members(top):
        page.ReadingOrder = None


def _top_group(page: PageType) -> Any:
    return page.ReadingOrder and (page.ReadingOrder.OrderedGroup or page.ReadingOrder.UnorderedGroup)


def _members(group: Any) -> list[Any]:
    members = [member for name in INDEXED + UNINDEXED for member in getattr(group, name, ())]
    return sorted(members, key=lambda member: getattr(member, "index", 0))


def _entries(group: Any) -> Iterator[tuple[Any, Any]]:
    """Each member at any depth, with the group that holds it."""
    for member in _members(group):
        yield group, member
        yield from _entries(member)
