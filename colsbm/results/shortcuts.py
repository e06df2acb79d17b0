"""The shortcuts on a result call the layers above it. This is the one place that does so."""

from colsbm.lazy import OnFirstUse

storage = OnFirstUse("colsbm.storage")
plots = OnFirstUse("colsbm.plots")
placing = OnFirstUse("colsbm.clustering.placing")
belonging = OnFirstUse("colsbm.checks.belonging")
ranking = OnFirstUse("colsbm.links.ranking")
rarefying = OnFirstUse("colsbm.checks.rarefying")
