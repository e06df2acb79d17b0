"""HTTP requests that time out and are retried."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import requests

from colsbm import __version__
from colsbm.errors import ColsbmError

T = TypeVar("T")
PASSING_FAULTS = {408, 429, 500, 502, 503, 504}


class IncompleteReplyError(Exception):
    """A reply that another try may complete."""


@dataclass(frozen=True)
class Retries:
    """Waits double from `backoff` seconds. `timeout` is for connecting, and for each read."""

    attempts: int = 4
    backoff: float = 0.5
    timeout: tuple[float, float] = (3.0, 30.0)

    def run(self, attempt: Callable[[], T], what: str) -> T:
        """Unlike urllib3's retries, this covers a body that is cut off or does not add up."""
        cause = ""
        for number in range(self.attempts):
            time.sleep(self.backoff * 2 ** (number - 1) if number else 0)
            try:
                return attempt()
            except IncompleteReplyError as error:
                cause = str(error)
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
            raise IncompleteReplyError(f"HTTP {reply.status_code}")
        if not reply.ok:
            raise ColsbmError(f"Could not download {reply.url} (HTTP {reply.status_code}).")
        return reply
