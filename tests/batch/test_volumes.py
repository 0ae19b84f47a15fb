import csv

from scans import part
from workspaces import coords, make_workspace, page_xml

from ocrd_hwsep.batch.export import Export, export_pages
from ocrd_hwsep.batch.records import Record, names_and_volumes
from ocrd_hwsep.batch.result import Result
from ocrd_hwsep.report.volumes import volume_rows


def test_a_volume_is_a_folder_or_a_file_of_several_pages():
    sources = [("/shelf/loose.png", None), ("/shelf/a/b/1.png", None), ("/shelf/bound.pdf", 0), ("/shelf/a/c.tif", 4)]
    assert names_and_volumes([Record(*source, "", []) for source in sources]) == [
        ("loose.png", "shelf"),
        ("a/b/1.png", "a/b"),
        ("bound.pdf, page 1", "bound.pdf"),
        ("a/c.tif, page 5", "a/c.tif"),
    ]


def test_page_numbers_in_pencil_count_apart_but_stay_in_the_released_tables(tmp_path):
    def page(*boxes):
        regions = (
            f'<TextRegion id="r{n}" production="handwritten-cursive">{coords(*box)}</TextRegion>'
            for n, box in enumerate(boxes)
        )
        return part("blank"), page_xml("".join(regions), (300, 200))

    number, note = (270, 5, 290, 17), (60, 90, 240, 110)
    make_workspace(tmp_path / "Herbal", [page(number), page(number, note), page(note), page(), page(note)])
    rows = Result(tmp_path / "Herbal").publish(1).rows
    assert [row["handwriting"] for row in rows] == [1, 1, 1, 0, 1]
    [volume] = volume_rows(rows)
    wanted = {"volume": "Herbal", "pages": 5, "pages_with_handwriting": 3, "notes": 3, "corner_marks": 2}
    assert volume.items() >= (wanted | {"handwriting_on": "2–3, 5"}).items()

    export_pages(tmp_path / "Herbal", None, "crops", Export(tmp_path / "finds", by_volume=True), 1)
    with open(tmp_path / "finds" / "finds.csv", encoding="utf-8", newline="") as file:
        finds = list(csv.DictReader(file))
    assert [find["place"] for find in finds] == ["corner", "corner", "apart", "apart", "apart"]
    assert finds[0]["file"] == "Herbal/SEG_0001.1.png" and (tmp_path / "finds" / finds[0]["file"]).is_file()
