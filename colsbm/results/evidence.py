"""Whether each network belongs with the others, in numbers and in words."""

from collections.abc import Sequence
from typing import NamedTuple

from colsbm.errors import some


class Evidence(NamedTuple):
    """`gain` is what the network adds to BIC-L by joining the others, against being alone."""

    network: str
    gain: float
    reversed_gain: float | None
    fills_one_block: bool
    is_reversed: bool = False

    @property
    def belongs(self) -> bool:
        return not self.objection

    @property
    def objection(self) -> str:
        if self.is_reversed:
            return "fits better reversed"
        if self.gain < 0:
            return "fits better alone"
        return "fills one block, so it shares little" if self.fills_one_block else ""


def objections(evidence: Sequence[Evidence]) -> list[str]:
    """A sentence for each reason why some networks do not belong."""
    turned = [
        f"{each.network!r} ({each.reversed_gain:+.1f} against {each.gain:+.1f})"
        for each in evidence
        if each.is_reversed
    ]
    others = [each for each in evidence if not each.is_reversed]
    losing = [f"{each.network!r} ({each.gain:+.1f})" for each in others if each.gain < 0]
    plain = [repr(each.network) for each in others if each.gain >= 0 and each.fills_one_block]
    if len(evidence) == 2 and turned:
        return ["The two networks fit together better if one is reversed: check who eats whom."]
    sentences = {
        (
            "Fits the others better with its links reversed, so check who eats whom: "
            f"{some(turned, 12)}."
        ): turned,
        f"Does not belong, since it loses BIC-L by joining the others: {some(losing, 12)}.": losing,
        f"Fills a single block, so it shares little whatever its gain: {some(plain, 12)}.": plain,
    }
    return [sentence for sentence, names in sentences.items() if names]
