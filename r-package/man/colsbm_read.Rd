\name{colsbm_read}
\alias{colsbm_read}
\title{Read networks}
\description{
Makes a collection of networks from a long table of records, from matrices or graphs, or from files. A warning says where the data may have been misread, and names the option that settles it.
}
\usage{
colsbm_read(x, ...)
}
\arguments{
\item{x}{A data frame with a row for each record; a named list of matrices, data frames or igraph graphs; or the names of files or folders. In a food web the row is eaten by the column.}
\item{...}{Options, such as \code{bipartite}, \code{network_column}, \code{source_column}, \code{target_column}, \code{weight_column}, \code{traits} and \code{metadata}. \code{colsbm_help("read")} lists them all.}
}
\value{
A collection. \code{webs$table} and \code{webs$metadata} are data frames, \code{webs[["a"]]} is one network's matrix, and \code{webs[c("a", "b")]} a smaller collection.
}
\examples{
records <- data.frame(
  site = c("north", "north", "south"), plant = c("Aster", "Salvia", "Aster"),
  pollinator = c("Apis", "Bombus", "Apis"), visits = c(3, 1, 5)
)
colsbm_read(records, bipartite = TRUE, network_column = "site")
}
