# Networks, from files or from R's own objects.

colsbm_read <- function(x, ...) {
  options <- list(...)
  if (sum(nzchar(names(options))) < length(options)) {
    fail("Name each option, as in colsbm_read(x, bipartite = TRUE).")
  }
  if (is.character(x) && is.null(dim(x))) {
    return(result_of("read", list(as.list(path.expand(x))), options))
  }
  read_objects(x, options)
}

# R's objects go the way of R's files, so that every option and every doubt applies to them too.
read_objects <- function(x, options) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  path <- file.path(folder, "network.rds")
  if (!is_network(x)) {
    x <- named_networks(x)
    # In a file, a matrix unlike the rest is set aside. Here the user has chosen them all.
    if (is.null(options[["select"]]) && !any(vapply(x, is.data.frame, TRUE))) {
      options$select <- names(x)
    }
    # The reader names a file's only object after the file. A second, empty one prevents that.
    x <- c(x, list(NULL))
  }
  saveRDS(x, path, version = 2, compress = FALSE)
  result_of("read", list(path), options, function(text) {
    text <- gsub(paste0(path, ", object "), "Network ", text, fixed = TRUE)
    gsub(path, "The data", text, fixed = TRUE)
  })
}

is_network <- function(x) {
  length(dim(x)) >= 2 || inherits(x, c("igraph", "network", "Community"))
}

named_networks <- function(x) {
  if (!is.list(x) || !length(x)) {
    fail("Give file names, a data frame, or a named list of matrices, data frames or graphs.")
  }
  given <- if (is.null(names(x))) character(length(x)) else names(x)
  names(x) <- ifelse(is.na(given) | !nzchar(given), seq_along(x), given)
  if (anyDuplicated(names(x))) {
    fail("Several networks are named '", names(x)[anyDuplicated(names(x))], "'. Rename them.")
  }
  for (name in names(Filter(Negate(is_network), x))) {
    fail("'", name, "' is no matrix, data frame or graph. Leave it out of the list.")
  }
  x
}

as_collection <- function(networks, ...) {
  if (!inherits(networks, "colsbm_collection")) {
    return(colsbm_read(networks, ...))
  }
  if (...length()) {
    fail(
      "Unknown argument '", ...names()[1], "'. If it is an option for reading, give it to ",
      "colsbm_read: these networks are read already."
    )
  }
  networks
}

names.colsbm_collection <- function(x) x$names

length.colsbm_collection <- function(x) length(x$names)

`[.colsbm_collection` <- function(x, i) result_of("subset", list(x, as.list(chosen_names(x, i))))

`[[.colsbm_collection` <- function(x, i) {
  as.matrix(result_of("matrix", list(x, chosen_names(x, i))))
}

as.list.colsbm_collection <- function(x, ...) {
  sapply(names(x), function(name) x[[name]], simplify = FALSE)
}

chosen_names <- function(x, i) {
  chosen <- if (is.character(i) || is.factor(i)) as.character(i) else names(x)[i]
  if (anyNA(chosen)) fail("The collection has ", length(x), " networks. Choose among those.")
  chosen
}
