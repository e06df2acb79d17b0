"""Where to put the circles of a small graph, and how to bend its lines round them. In points."""

import numpy as np

from colsbm.arrays import Array

STEPS = np.linspace(0, 1, 41)[:, None]
BENDS = [sign * size for size in np.arange(0.06, 0.9, 0.06) for sign in (1, -1)]
SWAPS = 400


def spread(heights: Array, radii: Array, links: Array, width: float) -> Array:
    """Places for circles of given heights. Each gets a column of its own, in an order that keeps
    circles apart and off the straight lines of `links`, which lists pairs of circles."""
    margin = max(radii.max() + 4, width / (len(heights) + 1) / 2)
    columns = np.linspace(margin, width - margin, len(heights))
    rng = np.random.default_rng(0)
    places = np.column_stack([rng.permutation(columns), heights])
    least = _clutter(places, radii, links)
    for pair in rng.integers(len(heights), size=(SWAPS, 2)):
        tried = places.copy()
        tried[pair, 0] = places[pair[::-1], 0]
        if (clutter := _clutter(tried, radii, links)) < least:
            places, least = tried, clutter
    return places


def _clutter(places: Array, radii: Array, links: Array) -> float:
    """Overlapping circles count most, then lines through circles, and then long lines."""
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    overlap = np.triu(np.maximum(radii[:, None] + radii + 6 - apart, 0), 1).sum()
    starts, spans = places[links[:, 0]], places[links[:, 1]] - places[links[:, 0]]
    lengths, offsets = np.linalg.norm(spans, axis=1), places - starts[:, None]
    along = np.clip((offsets * spans[:, None]).sum(2) / lengths[:, None] ** 2, 0, 1)
    distances = np.linalg.norm(offsets - along[..., None] * spans[:, None], axis=2)
    crossed = np.maximum(radii + 5 - distances, 0)
    np.put_along_axis(crossed, links, 0, axis=1)
    return float(20 * overlap + crossed.sum() + 0.01 * lengths.sum())


def arc(start: Array, end: Array, bend: float) -> Array:
    """Points along matplotlib's `arc3` curve."""
    control = (start + end) / 2 + bend * (end - start)[::-1] * (1, -1)
    return (1 - STEPS) ** 2 * start + 2 * STEPS * (1 - STEPS) * control + STEPS**2 * end


def clear_bend(places: Array, radii: Array, link: Array, frame: Array) -> float:
    """The slightest bend that passes all other circles inside the frame, or else the best one."""
    others, clearances = np.delete(np.arange(len(places)), link), []
    for bend in BENDS:
        curve = arc(places[link[0]], places[link[1]], bend)
        gaps = np.linalg.norm(curve[:, None] - places[others], axis=2) - radii[others]
        clearances.append(min(gaps.min(initial=np.inf), curve.min(), (frame - curve).min()))
        if clearances[-1] > 0:
            break
    return float(BENDS[np.argmax(clearances)])
