"""Servers on the loopback interface that misbehave on request."""

import csv
import json
import random
import threading
from collections import defaultdict
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit


class Server(ThreadingHTTPServer):
    """`answer(path, query)` gives (status, headers, body). Each request takes one of `faults`."""

    def __init__(self, answer, faults):
        super().__init__(("127.0.0.1", 0), Handler)
        self.answer, self.faults, self.requests = answer, list(faults), []
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.stalling, self.closing = threading.Event(), threading.Event()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, address = self.server, urlsplit(self.path)
        server.requests.append(self.path)
        fault = server.faults.pop(0) if server.faults else None
        status, headers, body = server.answer(address.path, dict(parse_qsl(address.query)))
        if isinstance(fault, int):
            status, body = fault, b"{}"
        body = {"blank": b"", "empty": b"[]", "html": b"<html>"}.get(fault, body)
        self.send_response(status)
        for name, value in (headers | {"Content-Length": len(body)}).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if fault in ("cut", "stall") else body)
        if fault == "stall":
            server.stalling.set()
            server.closing.wait(60)

    def log_message(self, *_):
        pass


@contextmanager
def serving(answer, faults=()):
    with Server(answer, faults) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()


def a_file(content):
    return lambda path, query: (200, {}, content)


def mangal_api(tables, *, sorts=True, largest_page=1000):
    """Mangal as documented: unsorted pages are shuffled, and unknown names are ignored."""
    shuffler = random.Random(0)

    def answer(path, query):
        table, _, key = path.removeprefix("/api/v2/").partition("/")
        rows = tables[table]
        if key:
            found = [row for row in rows if str(row["id"]) == key]
            body = found[0] if found else {"message": "Not Found", "errors": []}
            return 200 if found else 404, {}, json.dumps(body).encode()
        for name, value in query.items():
            rows = [row for row in rows if str(row.get(name, value)) == value]
        rows = shuffler.sample(rows, len(rows))
        if sorts and query.get("sort") == "id":
            rows.sort(key=lambda row: row["id"])
        count = min(int(query.get("count", 100)), largest_page)
        first = int(query.get("page", 0)) * count
        page = rows[first : first + count]
        counted = f"items {first}-{first + max(0, len(page) - 1)}/{len(rows)}"
        return 200, {"Content-Range": counted}, json.dumps(page).encode()

    return answer


def mangal_tables(folder):
    """The API's tables, from networks.csv, nodes.csv and edges.csv."""

    def rows(name):
        with open(folder / f"{name}.csv", encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    tables, ids = defaultdict(list), {}
    for row in rows("networks"):
        tables["network"].append(
            {
                "id": int(row["network_id"]),
                "name": row["name"],
                "dataset_id": int(row["dataset_id"]),
            }
        )
    for number, row in enumerate(rows("nodes"), start=1):
        ids[row["network_id"], row["node"]] = number
        tables["node"].append(
            {"id": number, "original_name": row["node"], "network_id": int(row["network_id"])}
        )
    for number, row in enumerate(rows("edges"), start=1):
        ends = {
            "node_from": ids[row["network_id"], row["consumer"]],
            "node_to": ids[row["network_id"], row["resource"]],
        }
        about = {
            "id": number,
            "network_id": int(row["network_id"]),
            "type": row["type"],
            "direction": "directed",
        }
        tables["interaction"].append(about | ends | {"value": 1})
    return tables
