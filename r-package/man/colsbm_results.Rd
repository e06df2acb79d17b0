\name{colsbm_results}
\alias{colsbm_results}
\alias{colsbm_save}
\alias{colsbm_load}
\alias{colsbm_help}
\alias{print.colsbm_object}
\alias{summary.colsbm_object}
\alias{plot.colsbm_object}
\alias{as.data.frame.colsbm_object}
\title{Use a result}
\description{
Every result prints, has a summary and a plot, and gives its main table to \code{as.data.frame}. \code{names(x)} lists its parts, and \code{x$part} gives one, as a data frame if it is a table.
}
\usage{
\method{print}{colsbm_object}(x, ...)
\method{summary}{colsbm_object}(object, ...)
\method{as.data.frame}{colsbm_object}(x, ...)
\method{plot}{colsbm_object}(x, kind = NULL, file = NULL, dpi = 300, ...)
colsbm_save(x, file)
colsbm_load(file)
colsbm_help(x, part = NULL)
}
\arguments{
\item{x, object}{A result or a collection. \code{colsbm_help} also takes the name of a function.}
\item{kind}{Which figure. \code{colsbm_help(x, "plot")} lists them.}
\item{file}{The file to write or read. A figure may be .png, .pdf or .svg.}
\item{dpi}{The figure's resolution.}
\item{part}{The name of a part, to see what it means.}
\item{...}{For \code{plot}, its further options.}
}
\details{
\code{saveRDS} works too. A file from \code{colsbm_save} also opens in Python and on the command line.
}
\value{
\code{summary} returns a list of data frames, and \code{colsbm_load} the result that was saved.
}
\examples{
# Two simulated food webs, in which one role is eaten by the other.
set.seed(1)
web <- function() matrix(rbinom(400, 1, 0.03 + 0.7 * outer(1:20 <= 10, 1:20 > 10)), 20)
webs <- colsbm_read(list(pond = web(), lake = web()))
fit <- colsbm_fit(webs, "iid")
summary(fit)
plot(fit, "roles")
colsbm_help(fit, "bicl")
}
