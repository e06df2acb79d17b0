# Fit one model with the R package colSBM: Rscript fit_colsbm.R request.json answer.json
arguments <- commandArgs(trailingOnly = TRUE)
request <- jsonlite::read_json(arguments[1], simplifyVector = TRUE, simplifyDataFrame = FALSE)
suppressMessages(library(colSBM))
matrices <- unname(request$matrices)
options <- list(nb_cores = 1L, plot_details = 0L, verbosity = 0L, backend = "no_mc")

set.seed(request$seed)
seconds <- system.time(
  result <- if (request$bipartite) {
    estimate_colBiSBM(matrices, request$model, global_opts = options)
  } else {
    estimate_colSBM(matrices, request$model, directed = TRUE, global_opts = options)
  }
)

fit <- result$best_fit
jsonlite::write_json(
  list(
    cpu_seconds = sum(seconds[c("user.self", "sys.self", "user.child", "sys.child")]),
    own_bicl = fit$BICL,
    memberships = unname(fit$tau),
    support = fit$Cpi
  ),
  arguments[2],
  auto_unbox = TRUE, digits = NA
)
