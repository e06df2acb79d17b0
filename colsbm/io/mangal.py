"""A client for the Mangal database of ecological networks."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import requests

from colsbm.errors import ColsbmError
from colsbm.io.atomic import write_text
from colsbm.io.http import IncompleteReplyError, Retries

BASE_URL = "https://mangal.io/api/v2/"
PAGE_SIZE = 1000
CONTENT_RANGE = re.compile(r"items \d+-\d+/(\d+)")
Record = dict[str, Any]


class Mangal:
    """Whole replies are kept in `cache`, so that a rerun needs no network."""

    def __init__(
        self, cache: Path, base_url: str = BASE_URL, retries: Retries | None = None
    ) -> None:
        self._cache, self._base_url = cache, base_url.rstrip("/")
        self._retries, self._session = retries or Retries(), requests.Session()

    def networks(
        self,
        ids: Iterable[int] = (),
        datasets: Iterable[int] = (),
        interaction_type: str | None = None,
        min_nodes: int = 2,
        max_nodes: int | None = None,
    ) -> list[Record]:
        """Whole networks, each as {network, nodes, interactions}.

        They are those in `ids` or `datasets`; with neither, all that have a link of
        `interaction_type`. The type and the sizes then filter them. Links of other types stay.
        """
        ids, datasets = list(ids), list(datasets)
        for dataset in datasets:
            members = self.table("network", dataset_id=dataset)
            if not members:
                raise ColsbmError(f"Mangal has no networks in data set {dataset}. Check its id.")
            ids += [member["id"] for member in members]
        if interaction_type and not ids:
            ids = sorted(
                {link["network_id"] for link in self.table("interaction", type=interaction_type)}
            )
        found = []
        for network_id in dict.fromkeys(ids):
            about = self.record("network", network_id)
            nodes = self.table("node", network_id=network_id)
            if min_nodes <= len(nodes) <= (max_nodes or len(nodes)):
                links = self.table("interaction", network_id=network_id)
                if not interaction_type or any(link["type"] == interaction_type for link in links):
                    found.append({"network": about, "nodes": nodes, "interactions": links})
        if not found:
            raise ColsbmError("No Mangal network matches. Check the ids, the type and the sizes.")
        return found

    def record(self, table: str, key: int) -> Record:
        url = f"{self._base_url}/{table}/{key}"

        def attempt() -> Record:
            record = self._retries.get(self._session, url).json()
            if not isinstance(record, dict) or record.get("id") != key:
                raise IncompleteReplyError("the reply is not that record")
            return record

        return dict(self._cached(url, attempt))

    def table(self, table: str, **filters: Any) -> list[Record]:
        """Every matching row, by id."""
        url = f"{self._base_url}/{table}"
        described = f"{url}?" + "&".join(f"{key}={value}" for key, value in filters.items())
        return list(self._cached(described, lambda: self._all_pages(url, filters)))

    def _all_pages(self, url: str, filters: Record) -> list[Record]:
        """Unsorted pages repeat some rows and miss others, so count the distinct ids."""
        rows: dict[int, Record] = {}
        page = received = 0
        total = 1
        while received < total:
            query = filters | {"sort": "id", "count": PAGE_SIZE, "page": page}
            body, total = self._retries.run(lambda query=query: self._page(url, query), url)  # type: ignore[misc]
            rows |= {row["id"]: row for row in body}
            page, received = page + 1, received + len(body)
        if len(rows) != total:
            raise IncompleteReplyError(f"only {len(rows)} distinct rows of {total} arrived")
        if any(row.get(key) != value for row in rows.values() for key, value in filters.items()):
            raise IncompleteReplyError("the server ignored the filter")
        return [rows[key] for key in sorted(rows)]

    def _page(self, url: str, query: Record) -> tuple[list[Record], int]:
        reply = self._retries.get(self._session, url, query)
        counted, body = (
            CONTENT_RANGE.fullmatch(reply.headers.get("Content-Range", "")),
            reply.json(),
        )
        is_table = isinstance(body, list) and all(isinstance(r, dict) and "id" in r for r in body)
        if not counted or not is_table:
            raise IncompleteReplyError("the reply is not a table with a Content-Range")
        if not body and int(counted[1]):
            raise IncompleteReplyError("a page is empty")
        return body, int(counted[1])

    def _cached(self, address: str, attempt: Callable[[], Any]) -> Any:
        path = self._cache / f"{hashlib.sha256(address.encode()).hexdigest()[:32]}.json"
        try:
            return json.loads(path.read_bytes())
        except (OSError, ValueError):
            pass
        try:
            content = self._retries.run(attempt, address)
        except ColsbmError as error:
            raise ColsbmError(
                f"{error} Check the id and the connection, and run again: whole replies are kept."
            ) from None
        write_text(path, json.dumps(content))
        return content
