import pytest
from workspaces import page_xml, problems

from ocrd_hwsep.page.document import write_page
from ocrd_hwsep.page.read.document import read_page


@pytest.fixture
def edit(tmp_path):
    """Apply a change to a Page with this content, validate the result, and return it as read again."""

    def edit(body, change, attributes=""):
        path = tmp_path / "page.xml"
        if body is not None:
            path.write_text(page_xml(body, attributes=attributes))
        pcgts = read_page(path)
        change(pcgts.Page)
        write_page(pcgts, path)
        assert problems(path) == []
        return read_page(path).Page

    return edit
