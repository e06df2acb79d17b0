# print, summary, plot and as.data.frame.

# What a summary shows of each kind of object. The first is also its data frame.
MAIN_TABLES <- list(
  colsbm_collection = c("table", "metadata"),
  colsbm_fit = c("blocks", "role_cards", "coefficients"),
  colsbm_separate_fits = c("blocks", "roles"),
  colsbm_comparison = "table",
  colsbm_partition = c("table", "metadata_by_group"),
  colsbm_placement = "blocks",
  colsbm_check = c("answers", "firm_roles", "networks"),
  colsbm_contrast = c("tests", "answers"),
  colsbm_missing_links = c("top", "validation")
)

print.colsbm_object <- function(x, ...) {
  writeLines(result_of("text", list(x)))
  invisible(x)
}

str.colsbm_object <- function(object, ...) cat(" <", class(object)[1], ">\n", sep = "")

main_table <- function(x, name) {
  table <- `$.colsbm_object`(x, name)
  if (is.function(table)) table() else table
}

as.data.frame.colsbm_object <- function(x, ...) {
  name <- MAIN_TABLES[[class(x)[1]]][1]
  if (is.null(name)) fail("This object has no main table. See its parts with names().")
  main_table(x, name)
}

summary.colsbm_object <- function(object, ...) {
  tables <- sapply(MAIN_TABLES[[class(object)[1]]], main_table, x = object, simplify = FALSE)
  structure(
    Filter(function(table) NROW(table) > 0 && NCOL(table) > 1, tables),
    text = result_of("headline", list(object)),
    class = "colsbm_summary"
  )
}

print.colsbm_summary <- function(x, n_rows = 10, ...) {
  writeLines(strwrap(strsplit(attr(x, "text"), "\n")[[1]]))
  for (name in names(x)) {
    cat("\n$", name, "\n", sep = "")
    shown <- utils::head(x[[name]], n_rows)
    is_text <- vapply(shown, is.character, TRUE)
    shown[is_text] <- lapply(shown[is_text], shortened)
    print(shown, digits = 3, row.names = FALSE, right = FALSE)
    if (nrow(x[[name]]) > n_rows) cat("and", nrow(x[[name]]) - n_rows, "more rows\n")
  }
  invisible(x)
}

shortened <- function(text) ifelse(nchar(text) > 60, paste0(substr(text, 1, 57), "..."), text)

plot.colsbm_object <- function(x, kind = NULL, file = NULL, dpi = 300, ...) {
  path <- if (is.null(file)) tempfile(fileext = ".png") else path.expand(file)
  run("draw", list(x, path, kind, dpi), list(...))
  if (is.null(file)) {
    on.exit(unlink(path))
    grid::grid.newpage()
    grid::grid.raster(png::readPNG(path))
  }
  invisible(x)
}
