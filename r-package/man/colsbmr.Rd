\name{colsbmr}
\alias{colsbmr}
\alias{colsbmr-package}
\title{Roles of species across ecological networks}
\description{
Read your data with \code{\link{colsbm_read}}. Then test a treatment with \code{\link{colsbm_contrast}}, or find roles with \code{\link{colsbm_compare}}, and see which conclusions hold with \code{\link{colsbm_check}}. \code{\link{colsbm_results}} explains how to use what they return.

All computing is done by the Python library colsbm, whose manual applies here too.
}
\examples{
# Two simulated food webs, in which one role is eaten by the other.
set.seed(1)
web <- function() matrix(rbinom(400, 1, 0.03 + 0.7 * outer(1:20 <= 10, 1:20 > 10)), 20)
webs <- colsbm_read(list(pond = web(), lake = web()))
colsbm_compare(webs)
}
