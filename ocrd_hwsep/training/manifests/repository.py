"""The pinned files of a git repository, from a mirror or from its host."""

import os
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ...errors import InputError

HOST = "https://github.com"


@dataclass
class Repository:
    name: str
    folder: Path  # its git directory
    commit: str

    def git(self, *arguments: str, given: str = "", cause: str) -> bytes:
        command = ["git", f"--git-dir={self.folder}", *arguments]
        try:
            # A repository that has gone would otherwise ask for a password.
            run = subprocess.run(
                command, input=given.encode(), capture_output=True, env=os.environ | {"GIT_TERMINAL_PROMPT": "0"}
            )
        except FileNotFoundError as error:
            raise InputError("building the corpus needs git, which is not installed") from error
        if run.returncode:
            raise InputError(f"{self.name} {cause}: {run.stderr.decode(errors='replace').strip().splitlines()[0]}")
        return run.stdout

    def objects(self, files: Sequence[str]) -> list[str]:
        listing = self.git("ls-tree", "-r", "-z", self.commit, cause=f"lacks the commit {self.commit}")
        entries = (entry.partition("\t") for entry in listing.decode(errors="replace").split("\0") if entry)
        known = {path: facts.split()[2] for facts, _, path in entries}
        if missing := [file for file in files if file not in known]:
            raise InputError(f"{self.name} lacks {len(missing)} of the files at {self.commit}, such as {missing[0]}")
        return [known[file] for file in files]

    def read(self, file: str) -> bytes:
        return self.git("cat-file", "blob", f"{self.commit}:{file}", cause=f"cannot give {file}")


def mirrored(name: str, commit: str, mirrors: Path) -> Repository:
    """A mirror is called OWNER/NAME or OWNER+NAME. It is a clone, a bare one, or a folder that holds one as `repo`."""
    folders = (mirrors / f"{each}{end}" for each in (name, name.replace("/", "+")) for end in ("", ".git", "/repo"))
    for folder in (git for each in folders for git in (each / ".git", each)):
        if (folder / "HEAD").is_file():
            return Repository(name, folder, commit)
    raise InputError(f"{name} has no mirror in {mirrors}")


@contextmanager
def opened(name: str, commit: str, files: Sequence[str], mirrors: Path | None, host: str) -> Iterator[Repository]:
    """Without mirrors, just these files are fetched, and kept while the block runs."""
    if mirrors:
        repository = mirrored(name, commit, mirrors)
        repository.objects(files)
        yield repository
        return
    with TemporaryDirectory(prefix="hwsep-corpus-") as folder:
        repository, fetch = Repository(name, Path(folder), commit), ("fetch", "-q", "--no-tags", "--filter=blob:none")
        repository.git("init", "-q", "--bare", cause="has no room")
        repository.git("remote", "add", "origin", "--", f"{host}/{name}", cause="has no address")
        repository.git(*fetch, "--depth=1", "origin", commit, cause=f"cannot be fetched at {commit}")
        wanted, unasked = "\n".join(repository.objects(files)), ("-c", "fetch.negotiationAlgorithm=noop")
        repository.git(*unasked, *fetch, "origin", "--stdin", given=wanted, cause="does not give its files")
        yield repository
