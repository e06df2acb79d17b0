"""The names of files, and which reader takes each."""

import unicodedata
from pathlib import Path

from colsbm.readers.options import composed

WORKBOOKS, R_FILES = (".xlsx", ".xlsm", ".xls"), (".rda", ".rdata", ".rds")
READERS = {
    **dict.fromkeys([".csv", ".tsv", ".txt", ".tab", ".dat", ".edges", ".edgelist"], "text_files"),
    **dict.fromkeys(WORKBOOKS, "workbooks"),
    **dict.fromkeys(R_FILES, "r.objects"),
    **dict.fromkeys([".net", ".paj"], "graphs.pajek"),
    ".graphml": "graphs.graphml",
    ".gml": "graphs.gml",
    ".mtx": "graphs.matrix_market",
    ".json": "graphs.mangal_json",
}
PACKED = (".gz", ".bz2", ".xz")


def name_and_suffix(path: Path) -> tuple[str, str]:
    if path.suffix.lower() in PACKED:
        path = path.with_suffix("")
    return composed(path.stem), path.suffix.lower()


def on_disk(path: Path) -> Path:
    """The path as it is stored. Files that come from macOS spell accents in another way."""
    if path.exists() or str(path).isascii():
        return path
    parent = on_disk(path.parent)
    spellings = (parent / unicodedata.normalize(form, path.name) for form in ("NFC", "NFD"))
    return next((each for each in spellings if each.exists()), path)
