\name{colsbm_contrast}
\alias{colsbm_contrast}
\title{Test a treatment or a gradient}
\description{
Tests whether the networks change with a column of their metadata. Counts are rarefied, and whole units are exchanged, so that neither unequal sampling nor repeated surveys pass for an effect.
}
\usage{
colsbm_contrast(networks, by, unit = NULL, within = NULL, ...,
  seed = 0, effort = 1, n_jobs = 1, progress = FALSE)
}
\arguments{
\item{networks}{A collection from \code{\link{colsbm_read}}, with metadata.}
\item{by}{The column to test: categories, or a number.}
\item{unit}{The column that names what was sampled independently, such as the site.}
\item{within}{The column that names pairs or blocks of units.}
\item{...}{More options, such as \code{levels} and \code{rarefy}. \code{colsbm_help("contrast")} lists them.}
\item{seed}{The same seed gives the same result. \code{set.seed} has no effect here.}
\item{effort}{How hard to search. At 2 it takes about twice as long.}
\item{n_jobs}{How many cores to use. It changes no result.}
\item{progress}{Whether to report each step.}
}
\value{
A contrast. \code{$answers} gives the conclusion, \code{$tests} each statistic, and \code{$methods} a paragraph for your paper. \code{plot} shows every unit as a point.
}
\examples{
# Simulated visits. Only at the unmown sites do pollinators keep to their own plants.
set.seed(1)
records <- expand.grid(plant = month.name[1:6], pollinator = state.name[1:8], site = LETTERS[1:10])
records$mown <- ifelse(as.integer(records$site) > 5, "yes", "no")
is_own <- (as.integer(records$plant) > 3) == (as.integer(records$pollinator) > 4)
records$visits <- rpois(480, ifelse(records$mown == "yes", 2, 0.2 + 4 * is_own))
webs <- colsbm_read(records, bipartite = TRUE, network_column = "site")
colsbm_contrast(webs, "mown", draws = 3, effort = 0.1)$p_value
}
