"""A workspace through OCR-D's Processing Server and two workers, all on loopback: `make test-network`."""

import os
import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest
import requests
import yaml
from workspaces import draw_page, executable, make_workspace, output, problems, wait_for

pytestmark = pytest.mark.network

HOST = "127.0.0.1"
CLASSIFY = "ocrd-hwsep-classify"
RABBITMQ = Path("/usr/lib/rabbitmq/bin/rabbitmq-server")  # Debian's command of that name would change user and folders
PAGES = 24
# The server knows only the processors in core's own ocrd-all-tool.json.
SERVER = """
import json, sys
from importlib.resources import files
from ocrd_network import ProcessingServer
server = ProcessingServer(sys.argv[1], sys.argv[2], sys.argv[3])
server.ocrd_all_tool_json |= json.loads((files("ocrd_hwsep") / "ocrd-tool.json").read_text())["tools"]
server.start()
"""


def free_ports(number):
    with ExitStack() as stack:
        return [stack.enter_context(socket.create_server((HOST, 0))).getsockname()[1] for _ in range(number)]


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex((HOST, port)) == 0


@pytest.fixture
def tmp_path():
    """Shorter than pytest's, because core names a socket after the workspace's whole path."""
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder)


@pytest.fixture
def start(tmp_path):
    """Starts a service and waits for its port. In the end all are killed, with their children."""
    started = []
    shared = os.environ | {
        "HOME": str(tmp_path),
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "OCRD_NETWORK_LOGS_ROOT_DIR": str(tmp_path / "logs"),
        "OCRD_NETWORK_SOCKETS_ROOT_DIR": str(tmp_path),
        "NO_PROXY": HOST,
    }

    def start(name, command, port=None, **variables):
        with open(tmp_path / f"{name}.log", "w") as log:
            env = shared | {key: str(value) for key, value in variables.items()}
            process = psutil.Popen(list(map(str, command)), cwd=tmp_path, env=env, stdout=log, stderr=subprocess.STDOUT)
        started.append(process)
        wait_for(lambda: port is None or listens(port) or process.poll() is not None, 300)
        assert process.poll() is None, (tmp_path / f"{name}.log").read_text()
        return process

    yield start
    for process in reversed(started):
        with suppress(psutil.NoSuchProcess):
            for each in [*process.children(recursive=True), process]:
                with suppress(psutil.NoSuchProcess):
                    each.kill()
        process.wait()


@pytest.fixture
def network(tmp_path, start):
    """The server's address and the two workers."""
    assert RABBITMQ.exists(), "install Debian's rabbitmq-server"
    names, cluster, queue, database, server = free_ports(5)
    erlang = {"ERL_EPMD_ADDRESS": HOST, "ERL_EPMD_PORT": names}
    start("epmd", ["epmd"], names, **erlang)
    (tmp_path / "rabbitmq.conf").write_text(
        f"listeners.tcp.1 = {HOST}:{queue}\ndistribution.listener.interface = {HOST}\n"
        "default_user = test\ndefault_pass = test\n"
    )
    rabbitmq = {
        "RABBITMQ_NODENAME": "hwsep@localhost",
        "RABBITMQ_DIST_PORT": cluster,
        "RABBITMQ_CONFIG_FILE": tmp_path / "rabbitmq.conf",
        "RABBITMQ_MNESIA_BASE": tmp_path / "rabbitmq",
        "RABBITMQ_LOG_BASE": tmp_path / "rabbitmq",
        "RABBITMQ_ENABLED_PLUGINS_FILE": tmp_path / "plugins",
    }
    start("rabbitmq", [RABBITMQ], queue, **erlang, **rabbitmq)
    start("database", [executable("secantusd-py"), "--host", HOST, "--port", database, "--standalone"], database)

    external = {"address": HOST, "skip_deployment": True}
    configuration = {
        "process_queue": {**external, "port": queue, "credentials": {"username": "test", "password": "test"}},
        "database": {**external, "port": database},
        "hosts": [],
    }
    (tmp_path / "server.yml").write_text(yaml.safe_dump(configuration))
    start("server", [sys.executable, "-c", SERVER, "server.yml", HOST, server], server)
    addresses = ["--queue", f"amqp://test:test@{HOST}:{queue}", "--database", f"mongodb://{HOST}:{database}"]
    workers = [start(f"worker{number}", [executable(CLASSIFY), "worker", *addresses]) for number in range(2)]
    for number in range(2):
        wait_for(lambda log=tmp_path / f"worker{number}.log": "Starting consuming" in log.read_text())
    return f"http://{HOST}:{server}", workers


def test_every_page_is_done_although_a_worker_is_killed(tmp_path, network):
    url, workers = network
    workspace = make_workspace(tmp_path / "w", [(draw_page().image, None)] * PAGES)
    session = requests.Session()
    session.trust_env = False

    def submit(pages):
        job = {
            "path_to_mets": workspace.mets_target,
            "input_file_grps": ["IMG"],
            "output_file_grps": ["CLS"],
            "page_id": ",".join(f"P_{number:04d}" for number in pages),
            "parameters": {"type_map": {"handwritten": "other"}},
        }
        answer = session.post(f"{url}/processor/run/{CLASSIFY}", json=job, timeout=60)
        assert answer.ok, answer.text
        return answer.json()["job_id"]

    def state(job):
        return session.get(f"{url}/processor/job/{job}", timeout=60).json()["state"]

    def done():
        return [number for number in range(1, PAGES + 1) if output(workspace, "CLS", number).exists()]

    halves = [range(1, PAGES // 2 + 1), range(PAGES // 2 + 1, PAGES + 1)]
    jobs = {half: submit(half) for half in halves}

    def resubmit_failures():
        """Core gives a METS server only two seconds to start, so a first job may fail too."""
        states = {half: state(job) for half, job in jobs.items()}
        jobs.update({half: submit(half) for half in halves if states[half] == "FAILED"})
        return set(states.values())

    wait_for(lambda: resubmit_failures() == {"RUNNING"} and all(half[0] in done() for half in halves), 300)
    workers[0].kill()
    assert len(done()) < PAGES
    wait_for(lambda: resubmit_failures() == {"SUCCESS"}, 600)

    workspace.reload_mets()
    listed = sorted(file.pageId for file in workspace.mets.find_files(fileGrp="CLS"))
    assert listed == [f"P_{number:04d}" for number in range(1, PAGES + 1)]
    for number in range(1, PAGES + 1):
        path = output(workspace, "CLS", number)
        assert problems(path) == [] and 'type="other"' in path.read_text()
