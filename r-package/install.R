# Installs the R package and the Python library of this checkout: Rscript r-package/install.R

script <- sub("^--file=", "", grep("^--file=", commandArgs(), value = TRUE))
# Rscript spells a space as ~+~. Without a script, this file was sourced at the top of the checkout.
script <- if (length(script)) gsub("~+~", " ", script, fixed = TRUE) else "r-package/install.R"
package <- dirname(normalizePath(script, mustWork = TRUE))
checkout <- dirname(package)

if (!nzchar(system.file(package = "reticulate")) || packageVersion("reticulate") < "1.45") {
  if ("@CRAN@" %in% getOption("repos")) chooseCRANmirror(ind = 1, local.only = TRUE)
  install.packages("reticulate")
}

# reticulate finds an environment by this name when it is asked for the module colsbm.
environment <- "r-colsbm"
if (!reticulate::virtualenv_exists(environment)) {
  if (is.null(reticulate::virtualenv_starter(">=3.11"))) {
    stop(
      "colsbm needs Python 3.11 or later, and none was found. Install one, for instance with ",
      "reticulate::install_python(), and run this again.",
      call. = FALSE
    )
  }
  reticulate::virtualenv_create(environment, version = ">=3.11", packages = FALSE)
}

run <- function(program, ...) {
  if (system2(program, shQuote(c(...))) != 0) {
    stop("The installation failed, for the reason above.", call. = FALSE)
  }
}
run(
  reticulate::virtualenv_python(environment), "-m", "pip", "install", "--quiet",
  "--constraint", file.path(checkout, "constraints.txt"), checkout
)
run(file.path(R.home("bin"), "R"), "CMD", "INSTALL", package)
message("Installed. In R, begin with: library(colsbmr); ?colsbmr")
