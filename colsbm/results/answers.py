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
# BIC-L is on the scale of a log Bayes factor, where less than this is thin evidence.
FLOOR = 3.0

QUESTIONS = {
    "structure": "Do the networks share one structure?",
    "beyond_degrees": "Is there more to their roles than generalists and specialists?",
    "roles": "Are there roles that another search would find again?",
    "species": "Do species keep their roles across networks?",
    "groups": "Do the networks fall into groups, for a reason other than sampling?",
    "missing_links": "Does the ranking find missing links clearly better than chance?",
    "relation": "Does the role's share follow the property, for a reason other than sampling?",
    "contrast": "Does the structure of the networks change with the factor tested?",
    "totals": "Does the amount recorded change with it?",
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


DIVIDED = Answer(
    "structure",
    NO,
    "The networks fit clearly better as several groups than as one, although the groups may have "
    "some roles in common.",
    "Describe the roles of each group.",
)


def unchecked(question: str, reason: str = "") -> Answer:
    """The answer where a check is needed and none was run. `reason` is what one search found."""
    found = f"In this one search, {reason[:1].lower()}{reason[1:]}" * bool(reason)
    return Answer(question, CANNOT_TELL, found or "No check was run.", "Run a check to settle it.")


def answer_table(answers: Iterable[Answer]) -> pd.DataFrame:
    """One row an answer, with the columns question, answer, reason and next_step."""
    return readable(pd.DataFrame(list(answers), columns=Answer._fields))


def answers_in(table: pd.DataFrame) -> dict[str, Answer]:
    """The rows of a table of answers, by question."""
    return {row.question: Answer(*row) for row in table.itertuples(index=False)}


def combined(of_fits: pd.DataFrame, of_groups: pd.DataFrame | None = None) -> list[Answer]:
    """The answers of a comparison and of a partition of the same networks, as one account.

    Networks that fall into groups do not share one structure, whatever their joint fit leads by.
    """
    answers = answers_in(of_fits)
    groups = None if of_groups is None else answers_in(of_groups).get("groups")
    if groups is None:
        return list(answers.values())
    if groups.holds and "structure" in answers and answers["structure"].answer != NO:
        answers["structure"] = DIVIDED
    return list((answers | {"groups": groups}).values())


def verdict_of(answers: Iterable[Answer]) -> str:
    """A paragraph for each answer, each on a line of its own."""
    return "\n".join(answer.text for answer in answers)


def sentences(*parts: str) -> str:
    """Join sentences, leaving out the empty ones."""
    return " ".join(part for part in parts if part)
