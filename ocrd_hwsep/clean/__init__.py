"""Any image to grey and ink. A cleaner takes a binarised `Scan` and returns it without what is not writing."""

from collections.abc import Callable

from . import kfill, otsu, rules
from .scan import Scan

CLEANERS: dict[str, Callable[[Scan], Scan]] = {
    "rules": rules.remove_rules,
    "kfill": kfill.clean,
    "otsu": otsu.clean,
}
