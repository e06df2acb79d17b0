# Collections and results: handles on Python's objects that outlive the session.

new_object <- function(record) {
  state <- new.env(parent = emptyenv())
  state$python <- record$value
  # A handle is lost with its session. These bytes let saveRDS and a restored workspace work.
  if (record$storable) {
    path <- tempfile(fileext = ".colsbm")
    on.exit(unlink(path))
    run("save", list(record$value, path))
    state$saved <- readBin(path, "raw", file.size(path))
  }
  structure(list(state), class = c(paste0("colsbm_", snake_case(record$kind)), "colsbm_object"))
}

python_of <- function(x) {
  state <- .subset2(x, 1)
  if (reticulate::py_is_null_xptr(state$python)) {
    if (is.null(state$saved)) fail("This object belongs to an earlier session. Compute it again.")
    path <- tempfile(fileext = ".colsbm")
    on.exit(unlink(path))
    writeBin(state$saved, path)
    state$python <- run("load", list(path))$value
  }
  state$python
}

`$.colsbm_object` <- function(x, name) {
  record <- run("part", list(x, name))
  if (record$form != "method") {
    return(from_python(record))
  }
  function(...) {
    given <- list(...)
    is_named <- if (is.null(names(given))) logical(length(given)) else nzchar(names(given))
    result_of("method", c(list(x, name), given[!is_named]), given[is_named])
  }
}

`[[.colsbm_object` <- function(x, i) `$.colsbm_object`(x, if (is.numeric(i)) names(x)[i] else i)

names.colsbm_object <- function(x) result_of("parts", list(x))

.DollarNames.colsbm_object <- function(x, pattern = "") {
  grep(pattern, names.colsbm_object(x), value = TRUE)
}

colsbm_save <- function(x, file) {
  run("save", list(x, path.expand(file)))
  invisible(x)
}

colsbm_load <- function(file) result_of("load", list(path.expand(file)))

colsbm_help <- function(x, part = NULL) {
  asked <- if (is.character(x)) list(NULL, sub("^colsbm_", "", x)) else list(x, part)
  text <- result_of("documentation", asked)
  writeLines(text)
  invisible(text)
}
