"""Downloads that are bounded in size and time, and that wait when a server asks for it."""

import time
from importlib.metadata import version
from typing import IO
from urllib.parse import urlsplit

import requests
from urllib3.exceptions import HTTPError, InvalidHeader
from urllib3.util import Retry

from ...errors import InputError

ATTEMPTS = 4
FIRST_WAIT = 1.0  # seconds, where the server names none; it doubles with each attempt
LONGEST_WAIT, SILENCE, LONGEST_DOWNLOAD = 600, 60, 900  # seconds
PASSING = (408, 429, 500, 502, 503, 504)  # statuses that are worth another attempt
HOPELESS = 12  # attempts in a row that a host does not answer, after which it is asked no more


class Unreachable(InputError):
    """The server is busy or away. Any other error means that it will not give this, but perhaps something else."""


class _Passing(Exception):
    """A failure that may not recur."""


def is_url(name: object) -> bool:
    return isinstance(name, str) and name.lower().startswith(("http://", "https://"))


class Fetcher:
    """Threads share one, so that all of them pause when a host asks one of them to."""

    def __init__(self) -> None:
        self.resume_at: dict[str, float] = {}
        self.silences: dict[str, int] = {}
        self.headers = {"User-Agent": f"ocrd_hwsep/{version('ocrd_hwsep')}"}

    def fetch(self, url: str, file: IO[bytes], limit: int) -> None:
        """Write at most `limit` bytes into the file."""
        if not is_url(url):
            raise InputError(f"{url}: only http and https are followed")
        for attempt in range(ATTEMPTS):
            try:
                return self._attempt(url, file, limit)
            except _Passing as error:
                if attempt == ATTEMPTS - 1:
                    raise Unreachable(f"{url}: {error}") from error
                time.sleep(FIRST_WAIT * 2**attempt)
            except requests.exceptions.InvalidSchema as error:
                raise InputError(f"{url}: it leads elsewhere, and only http and https are followed") from error
            except InputError:
                raise
            except (requests.RequestException, ValueError) as error:
                raise InputError(f"{url}: {error}") from error

    def _attempt(self, url: str, file: IO[bytes], limit: int) -> None:
        host = urlsplit(url).netloc
        if self.silences.get(host, 0) >= HOPELESS:
            raise Unreachable(f"{url}: the server does not answer")
        while (wait := self.resume_at.get(host, 0) - time.monotonic()) > 0:
            if wait > LONGEST_WAIT:
                raise Unreachable(f"{url}: the server asks for a pause of {wait / 60:.0f} minutes; run this again then")
            time.sleep(wait)
        try:
            # The body of a redirection would be read whole, without any bound.
            hooks = {"response": lambda response, **_: response.close() if response.is_redirect else None}
            response = requests.get(url, headers=self.headers, stream=True, timeout=SILENCE, hooks=hooks)
        except (requests.ConnectionError, requests.Timeout) as error:
            self.silences[host] = self.silences.get(host, 0) + 1
            is_untrusted = isinstance(error, requests.exceptions.SSLError)
            raise _Passing("no secure connection" if is_untrusted else "the server does not answer") from error
        self.silences[host] = 0
        with response:
            answer = f"the server answers {response.status_code} {response.reason}"
            if response.status_code in PASSING:
                self.resume_at[host] = max(self.resume_at.get(host, 0), time.monotonic() + _pause(response))
                raise _Passing(answer)
            if response.status_code != 200:
                raise InputError(f"{url}: {answer}")
            _receive(url, response, file, limit)


def _pause(response: requests.Response) -> float:
    try:
        return Retry().parse_retry_after(response.headers.get("Retry-After", "0"))
    except InvalidHeader:
        return 0


def _receive(url: str, response: requests.Response, file: IO[bytes], limit: int) -> None:
    deadline = time.monotonic() + LONGEST_DOWNLOAD
    file.seek(0)
    file.truncate()
    try:
        while block := response.raw.read1(1 << 16, decode_content=True):  # what has come, however little
            file.write(block)
            if file.tell() > limit:
                raise InputError(f"{url}: the download is above the limit of {limit / 10**6:g} MB")
            if time.monotonic() > deadline:
                raise Unreachable(f"{url}: the download takes longer than the limit of {LONGEST_DOWNLOAD} seconds")
    except HTTPError as error:
        raise _Passing("the download broke off") from error
