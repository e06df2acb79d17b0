# Each function passes its arguments to the library's function of the same name.

colsbm_fit <- function(networks, model = "pi", distribution = "bernoulli",
                       degree_corrected = FALSE, covariates = NULL, n_blocks = NULL,
                       seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...) {
  analyse("fit", as_collection(networks, ...), given_options())
}

colsbm_compare <- function(networks, models = NULL, distribution = "bernoulli",
                           degree_corrected = FALSE, covariates = NULL, n_blocks = NULL,
                           seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...) {
  if (!is.null(models)) models <- as.list(unname(models))
  analyse("compare", as_collection(networks, ...), given_options())
}

colsbm_partition <- function(networks, model = "pi", distribution = "bernoulli",
                             degree_corrected = FALSE, covariates = NULL, n_groups = NULL,
                             refine = TRUE, exhaustive = FALSE, start = NULL, checkpoint = NULL,
                             seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...) {
  if (!is.null(checkpoint)) checkpoint <- path.expand(checkpoint)
  analyse("partition", as_collection(networks, ...), given_options())
}

colsbm_check <- function(result, seed = 0, effort = 1, n_jobs = 1, progress = FALSE) {
  analyse("check", result, given_options())
}

colsbm_contrast <- function(networks, by, unit = NULL, within = NULL, ...,
                            seed = 0, effort = 1, n_jobs = 1, progress = FALSE) {
  if (missing(by)) fail("Name the column of the metadata to test, as in by = \"treatment\".")
  analyse("contrast", as_collection(networks), c(given_options(), list(...)))
}

colsbm_missing_links <- function(networks, synonyms = NULL, match_species = TRUE,
                                 seed = 0, effort = 1, n_jobs = 1, progress = FALSE, ...) {
  analyse("missing_links", as_collection(networks, ...), given_options())
}

# The named arguments of the calling function, after its first.
given_options <- function() {
  names <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  mget(names[-1], envir = parent.frame())
}

analyse <- function(name, subject, options) {
  options$progress <- if (isTRUE(options$progress)) function(step) message(step)
  options$n_blocks <- as_span(options$n_blocks)
  result_of(name, list(subject), options)
}

# 2:8 stands for its two ends, as a range does in Python.
as_span <- function(counts) {
  if (is.list(counts)) {
    return(lapply(unname(counts), as_span))
  }
  is_run <- is.numeric(counts) && length(counts) > 2 && isTRUE(all(diff(counts) == 1))
  if (is_run) range(counts) else unname(counts)
}
