"""HTTP requests that time out and are retried."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from colsbm import __version__
from colsbm.errors import ColsbmError

T = TypeVar("T")
PASSING_FAULTS = {408, 429, 500, 502, 503, 504}
# The longest Retry-After that is honoured, in seconds.
MAX_WAIT = 120


class IncompleteReplyError(Exception):
    """A reply that another try may complete, after the `wait` that the server asks for."""

    def __init__(self, cause: str, wait: float = 0) -> None:
        super().__init__(cause)
        self.wait = wait


@dataclass(frozen=True)
class Retries:
    """Waits double from `backoff` seconds. `timeout` is for connecting, and for each read."""

    attempts: int = 4
    backoff: float = 0.5
    timeout: tuple[float, float] = (3.0, 30.0)

    def run(self, attempt: Callable[[], T], what: str) -> T:
        """Unlike urllib3's retries, this covers a body that is cut off or does not add up."""
        cause, asked = "", 0.0
        for number in range(self.attempts):
            time.sleep(max(asked, self.backoff * 2 ** (number - 1)) if number else 0)
            try:
                return attempt()
            except IncompleteReplyError as error:
                cause, asked = str(error), error.wait
                if asked > MAX_WAIT:
                    cause += f"; the server asks for {asked:.0f} s of rest, and we wait {MAX_WAIT}"
                    break
            except requests.ConnectTimeout:
                # Behind a firewall, more tries would only delay the message.
                cause = "no answer"
                if number:
                    break
            except requests.RequestException as error:
                cause = type(error).__name__
        raise ColsbmError(f"Could not download {what} ({cause}).")

    def get(
        self, session: requests.Session, url: str, query: Mapping[str, Any] | None = None
    ) -> requests.Response:
        headers = {"User-Agent": f"colsbm/{__version__}"}
        reply = session.get(url, params=query, headers=headers, timeout=self.timeout)
        if reply.status_code in PASSING_FAULTS:
            raise IncompleteReplyError(f"HTTP {reply.status_code}", _asked_wait(reply))
        if not reply.ok:
            raise ColsbmError(f"Could not download {reply.url} (HTTP {reply.status_code}).")
        return reply


def _asked_wait(reply: requests.Response) -> float:
    try:
        return Retry().parse_retry_after(reply.headers.get("Retry-After", "0"))
    except InvalidHeader:
        return 0
