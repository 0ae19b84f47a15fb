"""`hwsep review`, from outside."""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
import pytest
import requests
from released import saved_segments, unpack
from scans import hwsep, read_table, write_scans
from workspaces import executable, wait_for

from ocrd_hwsep.batch.result import Result
from ocrd_hwsep.batch.review.learning import Learning
from ocrd_hwsep.batch.review.server import make_app
from ocrd_hwsep.batch.review.session import Session
from ocrd_hwsep.page.apply.current import read_current
from ocrd_hwsep.page.apply.store import STORE
from ocrd_hwsep.page.corrections import corrected_pages
from ocrd_hwsep.page.geometry import to_points
from ocrd_hwsep.page.regions import read_layout

HERE = "http://127.0.0.1:8123"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    result = unpack("0.2.0", tmp_path_factory.mktemp("letters")) / "result"
    session = Session(result, None, 1)
    (result / "report" / "link.txt").symlink_to(result.parent / "browser.json")
    return make_app(session, Learning(result, 1), "token", 8123).test_client()


@contextmanager
def review(result):
    command = [executable("hwsep"), "review", result, "--no-browser", "-j", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process, next(line.split()[1] for line in process.stdout if line.startswith("Review:"))
        finally:
            process.kill()


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/token/", {}, 200),
        ("/token/data.js", {"Origin": HERE}, 200),
        ("/", {}, 403),
        ("/data.js", {}, 403),
        ("/tokén/data.js", {}, 403),
        ("/token/", {"Host": "library.invalid:8123"}, 403),
        ("/token/", {"Origin": "http://library.invalid"}, 403),
        ("/token/", {"Origin": "http://127.0.0.1:8124"}, 403),
        ("/token/", {"Origin": "null"}, 403),
        ("/token/../mets.xml", {}, 404),
        ("/token/%2e%2e/%2e%2e/browser.json", {}, 404),
        ("/token/link.txt", {}, 404),
        ("/token/pages", {}, 404),
        ("/token/a%00b", {}, 404),
    ],
)
def test_only_the_report_is_served_and_only_to_its_own_pages(client, path, headers, status):
    with client.get(path, base_url=HERE, headers=headers) as response:
        assert response.status_code == status
    if status == 403:
        assert client.post(path + "corrections", base_url=HERE, headers=headers, json={"pages": []}).status_code == 403


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ([], "damaged"),
        ({"pages": [{"name": "a", "image": "../a.png", "page_xml": "a", "scan": "0", "segments": []}]}, "no such scan"),
        ({"pages": [{"name": "a", "segments": 3}]}, "'segments' cannot be 3"),
    ],
)
def test_bad_corrections_are_refused_with_the_cause(client, body, message):
    response = client.post("/token/corrections", base_url=HERE, json=body)
    assert response.status_code == 400 and message in response.text


def test_what_several_tabs_saved_outlives_a_killed_server(tmp_path):
    result = unpack("0.2.0", tmp_path) / "result"
    [page] = json.loads((tmp_path / "hwsep-corrections.json").read_bytes())["pages"]
    with review(result) as (process, address), ThreadPoolExecutor(4) as pool:
        listening = {each.laddr for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"}
        assert listening == {("127.0.0.1", urlsplit(address).port)}
        bodies = [{"pages": [page | {"segments": [segment]}]} for segment in page["segments"]]
        assert all(pool.map(lambda body: requests.post(f"{address}corrections", json=body).ok, bodies))
    assert len(corrected_pages(result / STORE)[0].corrections) == len(saved_segments(tmp_path))
    with review(result) as (_, again):
        assert urlsplit(again).port == urlsplit(address).port and again != address
        assert read_table(result / "pages.csv")["form.jpg"]["lowest_confidence"] == "1.0"


def test_one_button_learns_and_classifies_again_and_the_corrections_stay(tmp_path):
    result = tmp_path / "result"
    hwsep("classify", write_scans(tmp_path / "scans", {"a.png": "mixed"}), "-o", result, "--level", "word", "-j", "1")
    session = Session(result, None, 1)
    lines = list(read_layout(read_current(Result(result).pages[0]).Page).lines())
    segments = [{"class": "typewritten", "was": line.label.kind, "points": to_points(line.polygon)} for line in lines]
    page = {key: session.report.rows[0][key] for key in ("name", "image", "page_xml", "scan")}
    client, edition = make_app(session, Learning(result, 1), "token", 8123).test_client(), session.edition()

    def learn():
        assert client.post("/token/learning", base_url=HERE).status_code == 200
        wait_for(lambda: not client.get("/token/learning", base_url=HERE).json["step"], 900)
        return client.get("/token/learning", base_url=HERE).json["error"]

    assert "nothing has been corrected" in learn()
    client.post("/token/corrections", base_url=HERE, json={"pages": [page | {"segments": segments}]})
    assert learn() == ""
    assert client.post("/token/changes", base_url=HERE, json={"stamps": {}}).json["edition"] != edition
    classified = next(result.glob("OCR-D-CLS/*.xml")).read_text()
    assert "hwsep-adapted.npz" in classified and ":Word " in classified
    row = read_table(result / "pages.csv")["a.png"]
    assert (row["class"], row["hand_lines"]) == ("typewritten", "0")
