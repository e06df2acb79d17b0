\name{colsbm_fit}
\alias{colsbm_fit}
\alias{colsbm_compare}
\title{Sort species into roles}
\description{
\code{colsbm_fit} fits one model, and \code{colsbm_compare} several, to see what the networks have in common.
}
\usage{
colsbm_fit(networks, model = "pi", distribution = "bernoulli",
  degree_corrected = FALSE, covariates = NULL, n_blocks = NULL,
  seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...)

colsbm_compare(networks, models = NULL, distribution = "bernoulli",
  degree_corrected = FALSE, covariates = NULL, n_blocks = NULL,
  seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...)
}
\arguments{
\item{networks}{A collection from \code{\link{colsbm_read}}, or anything that it reads.}
\item{model, models}{In \code{"iid"} the networks have the same roles in the same proportions. \code{"pi"} gives each its own proportions, and \code{"delta"} its own density. \code{"species"} gives a species one role everywhere, and \code{"sep"} fits each network by itself. \code{colsbm_help("fit")} lists the rest.}
\item{distribution}{\code{"bernoulli"} for presences, \code{"negative_binomial"} for field counts, \code{"poisson"} for counts that vary little, or \code{"tweedie"} for continuous weights.}
\item{degree_corrected}{Allow for some species being more common than others.}
\item{covariates}{Known effects on links, by name, as in \code{list(size = list(log_ratio = "mass"))}.}
\item{n_blocks}{The number of roles, or a range such as \code{2:8}. Bipartite networks take a pair, as in \code{c(3, 4)}. By default the data choose.}
\item{seed}{The same seed gives the same result. \code{set.seed} has no effect here.}
\item{effort}{How hard to search. At 2 it takes about twice as long.}
\item{n_jobs}{How many cores to use. It changes no result.}
\item{progress}{Whether to report each step.}
\item{...}{Options for \code{\link{colsbm_read}}, if the networks are not read yet.}
}
\value{
A fit, whose \code{$blocks} gives each species' role, or a comparison, whose \code{$table} ranks the models. See \code{\link{colsbm_results}}.
}
\examples{
# Two simulated food webs, in which one role is eaten by the other.
set.seed(1)
web <- function() matrix(rbinom(400, 1, 0.03 + 0.7 * outer(1:20 <= 10, 1:20 > 10)), 20)
webs <- colsbm_read(list(pond = web(), lake = web()))
head(colsbm_fit(webs, "iid", n_blocks = 2)$blocks)
}
