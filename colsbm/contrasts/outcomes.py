"""One family of statistics, tested against a design."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from colsbm.contrasts.design import Design
from colsbm.contrasts.measures import Measures, Statistic
from colsbm.contrasts.permutation import PermutationTest
from colsbm.lazy import pd


@dataclass(frozen=True, eq=False)
class Outcome:
    """`values` has a row for each point of the design. Some statistics may be `undefined`."""

    design: Design
    values: pd.DataFrame
    statistics: dict[str, Statistic]
    undefined: list[str]
    test: PermutationTest

    @classmethod
    def of(cls, measures: Measures, design: Design, permutations: int, seed: int) -> Outcome:
        values = design.means(measures.values)
        is_defined = values.notna().all()
        undefined = [measures.statistics[name].meaning for name in values.columns[~is_defined]]
        test = PermutationTest(design.points, design.levels, permutations, seed)
        return cls(design, values.loc[:, is_defined], measures.statistics, undefined, test)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each statistic."""
        table = self.test.table(self.values)
        statistics = [self.statistics[name] for name in table["statistic"]]
        table.insert(1, "part", [each.part for each in statistics])
        return table.assign(meaning=[each.meaning for each in statistics])

    @property
    def p_value(self) -> float:
        return float(self.table["p_adjusted"].min())

    @property
    def points(self) -> pd.DataFrame:
        return self.design.points.join(self.values)
