"""Conclusions as data: each question gets one answer, and everything else only renders it."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Final, Literal, NamedTuple

from colsbm.lazy import pd
from colsbm.results.base import readable

Reply = Literal["yes", "no", "cannot tell"]
YES: Final = "yes"
NO: Final = "no"
CANNOT_TELL: Final = "cannot tell"

QUESTIONS = {
    "structure": "Do the networks share one structure?",
    "beyond_degrees": "Is there more to their roles than generalists and specialists?",
    "roles": "Are there roles that another search would find again?",
    "species": "Do species keep their roles across networks?",
    "groups": "Do the networks fall into groups, for a reason other than sampling?",
    "missing_links": "Does the ranking find missing links better than chance?",
    "contrast": "Do the groups of networks differ, for a reason other than sampling?",
}


class Answer(NamedTuple):
    """The answer to one question, with the evidence for it.

    Attributes:
        question: The question's key in `QUESTIONS`.
        answer: "yes", "no" or "cannot tell". A "no" needs a test that could have said "yes".
        reason: Whole sentences with the numbers that decided the answer.
        next_step: What to do about it, in whole sentences. It may be empty.

    >>> print(Answer("roles", "no", "The fit has a single role.").text)
    Are there roles that another search would find again? No. The fit has a single role.
    """

    question: str
    answer: Reply
    reason: str
    next_step: str = ""

    @property
    def wording(self) -> str:
        """The question as a sentence."""
        return QUESTIONS[self.question]

    @property
    def holds(self) -> bool | None:
        """True for "yes", False for "no" and None for "cannot tell"."""
        return None if self.answer == CANNOT_TELL else self.answer == YES

    @property
    def text(self) -> str:
        """The question, the answer, the reason and the next step, as one paragraph."""
        return sentences(self.wording, f"{self.answer.capitalize()}.", self.reason, self.next_step)


def answer_table(answers: Iterable[Answer]) -> pd.DataFrame:
    """One row an answer, with the columns question, answer, reason and next_step."""
    return readable(pd.DataFrame(list(answers), columns=Answer._fields))


def answers_in(table: pd.DataFrame) -> dict[str, Answer]:
    """The rows of a table of answers, by question."""
    return {row.question: Answer(*row) for row in table.itertuples(index=False)}


def verdict_of(answers: Iterable[Answer]) -> str:
    """A paragraph for each answer, each on a line of its own."""
    return "\n".join(answer.text for answer in answers)


def sentences(*parts: str) -> str:
    """Join sentences, leaving out the empty ones."""
    return " ".join(part for part in parts if part)
