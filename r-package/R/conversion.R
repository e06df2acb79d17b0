# Values on their way to Python, and back.

to_python <- function(value) {
  if (inherits(value, "colsbm_object")) {
    return(python_of(value))
  }
  if (is.null(value) || is.function(value) || inherits(value, "python.builtin.object")) {
    return(value)
  }
  if (is.data.frame(value)) {
    return(frame_to_python(value, if (is.character(attr(value, "row.names"))) rownames(value)))
  }
  if (length(dim(value)) == 2) {
    return(matrix_to_python(as.matrix(value)))
  }
  if (is.list(value) || length(value) != 1 || !is.null(names(value))) {
    return(lapply(as.list(value), to_python))
  }
  if (is.na(value)) fail("An argument is NA. Give it a value, or leave it out.")
  if (is.object(value)) as.character(value) else value
}

matrix_to_python <- function(values) {
  if (!is.numeric(values) && !is.logical(values)) fail("A matrix must hold numbers.")
  storage.mode(values) <- "double"
  if (is.null(dimnames(values))) {
    return(values)
  }
  table <- as.data.frame(unname(unclass(values)))
  names(table) <- if (is.null(colnames(values))) seq_along(table) - 1 else colnames(values)
  frame_to_python(table, rownames(values))
}

frame_to_python <- function(table, labels) {
  column <- function(name, values) {
    missing <- is.na(values)
    if (is.numeric(values) && !is.object(values)) {
      values <- array(as.double(values))
    } else {
      values <- as.list(enc2utf8(as.character(values)))
    }
    list(name = name, values = values, missing = array(missing))
  }
  bridge()$frame(unname(Map(column, names(table), table)), if (length(labels)) as.list(labels))
}

from_python <- function(record) {
  switch(record$form,
    value = record$value,
    table = table_from_python(record),
    object = new_object(record),
    {
      items <- lapply(record$items, from_python)
      names(items) <- unlist(record$names)
      if (record$form == "vector" && length(items)) unlist(items) else items
    }
  )
}

table_from_python <- function(record) {
  columns <- lapply(record$columns, function(column) {
    values <- as.vector(unlist(column$values), column$mode)
    values[as.logical(column$missing)] <- NA
    values
  })
  table <- list2DF(columns, record$n_rows)
  names(table) <- as.character(record$names)
  if (length(record$labels)) rownames(table) <- make.unique(unlist(record$labels))
  table
}
