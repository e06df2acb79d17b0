"""The field that a model needs, and the statistics of given memberships."""

from colsbm.arrays import Array
from colsbm.inference.candidates import Candidates
from colsbm.inference.exposed_field import ExposedField
from colsbm.inference.layout import Layout
from colsbm.inference.mean_field import MeanField
from colsbm.model.blocks import BlockModel
from colsbm.model.criterion import Statistics


def field_for(layout: Layout, model: BlockModel, count: int) -> MeanField:
    return (ExposedField if layout.exposure else MeanField)(layout, model, count)


def observe(layout: Layout, model: BlockModel, memberships: Array) -> tuple[MeanField, Statistics]:
    """The statistics of given memberships."""
    field = field_for(layout, model, memberships.shape[1])
    field.memberships[:] = memberships
    return field, field.statistics()


def statistics_of_one(layout: Layout, model: BlockModel, fit: Candidates) -> Statistics:
    """The statistics of one candidate, without the batch axis."""
    return Statistics(*(part[0] for part in observe(layout, model, fit.memberships)[1]))
