# Starting Python, and calling colsbm in it.

session <- new.env()

bridge <- function() {
  if (is.null(session$bridge)) {
    require_library()
    folder <- system.file("python", package = "colsbmr")
    session$bridge <- reticulate::import_from_path("colsbm_bridge", folder, convert = FALSE)
    reg.finalizer(session, function(session) session$bridge$leave(), onexit = TRUE)
  }
  session$bridge
}

require_library <- function() {
  remedy <- paste(
    "Run `Rscript r-package/install.R` in a checkout of colsbm, and restart R.",
    "To use another Python, name it in the environment variable RETICULATE_PYTHON."
  )
  found <- tryCatch(
    reticulate::import("colsbm")$`__version__`,
    error = function(error) {
      reason <- strsplit(conditionMessage(error), "\n")[[1]][1]
      fail("The Python library colsbm could not be loaded (", reason, "). ", remedy)
    }
  )
  own <- as.character(utils::packageVersion("colsbmr"))
  if (!identical(found, own)) {
    fail("This package needs the Python library colsbm ", own, ", but found ", found, ". ", remedy)
  }
}

# Calls a function of the bridge or of colsbm. Its errors and warnings become R's, after `reword`.
run <- function(name, arguments = list(), options = list(), reword = identity) {
  options <- lapply(Filter(Negate(is.null), options), to_python)
  reply <- bridge()$call(name, lapply(unname(arguments), to_python), reticulate::py_dict(
    as.list(names(options)), unname(options)
  ))
  reply <- reticulate::py_to_r(reply)
  for (each in reply$warnings) {
    class <- c(paste0("colsbm_", snake_case(each$kind)), "colsbm_warning")
    warning(warningCondition(in_r_terms(reword(each$message)), class = class))
  }
  if (!is.null(reply$error)) fail(in_r_terms(reword(reply$error)))
  reply$value
}

result_of <- function(...) from_python(run(...))

fail <- function(...) stop(errorCondition(paste0(...), class = "colsbm_error"))

# The library's messages name their remedies as Python spells them.
in_r_terms <- function(text) {
  text <- gsub("\\b(\\w+)=(True|False)\\b", "\\1 = \\U\\2", text, perl = TRUE)
  gsub("\\bcolsbm\\.(read|fit|compare|partition|check|contrast|load)\\b", "colsbm_\\1", text)
}

snake_case <- function(name) tolower(gsub("([a-z])([A-Z])", "\\1_\\2", name))
