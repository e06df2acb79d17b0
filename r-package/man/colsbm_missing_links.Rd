\name{colsbm_missing_links}
\alias{colsbm_missing_links}
\title{Rank the links that sampling may have missed}
\description{
Learns a ranking by hiding links of these same networks, and says how well it finds them again.
}
\usage{
colsbm_missing_links(networks, synonyms = NULL, match_species = TRUE,
  seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...)
}
\arguments{
\item{networks}{A collection from \code{\link{colsbm_read}}, or anything that it reads.}
\item{synonyms}{A data frame of names, each beside its accepted name.}
\item{match_species}{Whether a link that was seen in one network is a clue in another.}
\item{seed}{The same seed gives the same result. \code{set.seed} has no effect here.}
\item{effort}{How hard to search. At 2 it takes about twice as long.}
\item{n_jobs}{How many cores to use. It changes no result.}
\item{progress}{Whether to report each step.}
\item{...}{Options for \code{\link{colsbm_read}}, if the networks are not read yet.}
}
\value{
A ranking. \code{$top(10)} lists each network's best candidates.
}
\examples{
# Two simulated food webs, in which one role is eaten by the other.
set.seed(1)
web <- function() matrix(rbinom(400, 1, 0.03 + 0.7 * outer(1:20 <= 10, 1:20 > 10)), 20)
webs <- colsbm_read(list(pond = web(), lake = web()))
colsbm_missing_links(webs, effort = 0.1)$top(3)
}
