\name{colsbm_check}
\alias{colsbm_check}
\title{See which conclusions hold}
\description{
Repeats the search, and runs the tests that let each question be answered with "yes", "no" or "cannot tell".
}
\usage{
colsbm_check(result, seed = 0, effort = 1, n_jobs = 1, progress = FALSE)
}
\arguments{
\item{result}{A fit, a comparison or a partition.}
\item{seed}{The same seed gives the same result. \code{set.seed} has no effect here.}
\item{effort}{Multiplies the number of repeated searches and shuffles.}
\item{n_jobs}{How many cores to use. It changes no result.}
\item{progress}{Whether to report each step.}
}
\value{
A check. \code{$answers} has a row for each question, and \code{$firm_roles} the roles to report.
}
\examples{
# Two simulated food webs, in which one role is eaten by the other.
set.seed(1)
web <- function() matrix(rbinom(400, 1, 0.03 + 0.7 * outer(1:20 <= 10, 1:20 > 10)), 20)
webs <- colsbm_read(list(pond = web(), lake = web()))
colsbm_check(colsbm_fit(webs, "iid", effort = 0.2))$answers[1:2]
}
