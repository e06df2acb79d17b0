"""Type names for arrays. Docstrings give shapes with these letters.

K candidate fits, M networks, Q blocks, S sides (one, or two if bipartite), N nodes of all networks.
"""

from typing import Any, Literal, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Kind: TypeAlias = Literal["directed", "undirected", "bipartite"]
Shape: TypeAlias = tuple[int, ...]
"""The number of blocks on each side."""
