"""Networks and collections: labelled, validated and immutable."""

from colsbm.networks.collection import Collection
from colsbm.networks.network import Network

__all__ = ["Collection", "Network"]
