"""Published data files, from a local folder or their address, checked either way."""

import hashlib
import os
from pathlib import Path
from urllib.parse import unquote, urlsplit

import requests

from colsbm.errors import ColsbmError
from colsbm.io.atomic import write_bytes
from colsbm.io.http import Retries

DATA_FOLDER = "COLSBM_DATA"


def file_name(url: str) -> str:
    return Path(unquote(urlsplit(url).path)).name


def fetch(url: str, sha256: str, target: Path, retries: Retries | None = None) -> None:
    """Copy the file from the folder named by COLSBM_DATA, or one just inside, else download it."""
    name, folder = file_name(url), os.environ.get(DATA_FOLDER)
    retries = retries or Retries()
    places = [Path(folder), *sorted(Path(folder).glob("*/"))] if folder else []
    if local := next((place / name for place in places if (place / name).is_file()), None):
        origin, content = str(local), local.read_bytes()
    else:
        try:
            with requests.Session() as session:
                origin, content = url, retries.run(lambda: retries.get(session, url).content, url)
        except ColsbmError as error:
            where = folder or f"a folder named by the variable {DATA_FOLDER}"
            raise ColsbmError(
                f"{error} Get {name} from that address, and put it in {where}."
            ) from None
    found = hashlib.sha256(content).hexdigest()
    if found != sha256.lower():
        raise ColsbmError(
            f"{origin} has the sha256 {found}, not {sha256}. Put the published {name} in the "
            f"folder named by {DATA_FOLDER}, or correct sha256 in the config."
        )
    write_bytes(target, content)
