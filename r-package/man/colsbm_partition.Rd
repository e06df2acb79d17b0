\name{colsbm_partition}
\alias{colsbm_partition}
\title{Divide networks into groups}
\description{
Finds groups of networks that share a structure.
}
\usage{
colsbm_partition(networks, model = "pi", distribution = "bernoulli",
  degree_corrected = FALSE, covariates = NULL, n_groups = NULL,
  refine = TRUE, exhaustive = FALSE, start = NULL, checkpoint = NULL,
  seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...)
}
\arguments{
\item{networks}{A collection from \code{\link{colsbm_read}}, or anything that it reads.}
\item{model}{The model of each group, as in \code{\link{colsbm_fit}}.}
\item{distribution}{\code{"bernoulli"} for presences, \code{"negative_binomial"} for field counts, \code{"poisson"} for counts that vary little, or \code{"tweedie"} for continuous weights.}
\item{degree_corrected}{Allow for some species being more common than others.}
\item{covariates}{Known effects on links, by name, as in \code{list(size = list(log_ratio = "mass"))}.}
\item{n_groups}{The number of groups. By default, the number that scores best.}
\item{refine}{Move networks between groups after splitting.}
\item{exhaustive}{Try every division, of at most 12 networks.}
\item{start}{An earlier fit or partition to build on.}
\item{checkpoint}{A folder from which an interrupted call resumes.}
\item{seed}{The same seed gives the same result. \code{set.seed} has no effect here.}
\item{effort}{How hard to search. At 2 it takes about twice as long.}
\item{n_jobs}{How many cores to use. It changes no result.}
\item{progress}{Whether to report each step.}
\item{...}{Options for \code{\link{colsbm_read}}, if the networks are not read yet.}
}
\value{
A partition, whose \code{$table} lists the groups. Check it before you draw a conclusion.
}
\examples{
# Two simulated food webs, in which one role is eaten by the other.
set.seed(1)
web <- function() matrix(rbinom(400, 1, 0.03 + 0.7 * outer(1:20 <= 10, 1:20 > 10)), 20)
webs <- colsbm_read(list(pond = web(), lake = web()))
colsbm_partition(webs, "iid")$table
}
