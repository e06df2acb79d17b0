"""How far a result can be trusted: evidence by network, null models, stability, statistics."""
