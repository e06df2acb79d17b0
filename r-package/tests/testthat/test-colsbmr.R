# All data here are simulated.

species <- paste("Genus", c(month.name, state.name)[1:24])

web <- function(is_chain = TRUE) {
  is_low <- seq_along(species) <= 12
  chance <- 0.03 + 0.7 * if (is_chain) outer(is_low, !is_low) else outer(is_low, is_low, "==")
  matrix(rbinom(24^2, 1, chance), 24, dimnames = list(species, species)) * (1 - diag(24))
}

records <- function(is_changed) {
  rows <- expand.grid(plant = month.name[1:6], pollinator = state.name[1:8], site = LETTERS[1:10])
  rows$mown <- ifelse(as.integer(rows$site) > 5, "yes", "no")
  is_own <- (as.integer(rows$plant) > 3) == (as.integer(rows$pollinator) > 4)
  rows$visits <- rpois(480, ifelse(is_changed & rows$mown == "yes", 2, 0.2 + 4 * is_own))
  rows
}

set.seed(1)
webs <- list(pond = web(), `río` = web())

test_that("matrices and graphs keep their names", {
  expect_equal(as.list(colsbm_read(webs)), webs)
  skip_if_not_installed("igraph")
  expect_equal(as.list(colsbm_read(lapply(webs, igraph::graph_from_adjacency_matrix))), webs)
})

test_that("a fit takes R's numbers, and returns data frames", {
  blocks <- colsbm_fit(webs, "iid", n_blocks = 2, seed = 1)$blocks
  expect_s3_class(blocks, "data.frame")
  expect_equal(blocks$node, rep(species, 2))
  expect_equal(blocks$block, rep(1:2, each = 12, times = 2))
})

test_that("a check answers both ways", {
  shares <- function(networks) {
    result <- colsbm_compare(networks, c("iid", "sep"), effort = 0.2)
    answers <- colsbm_check(result, effort = 0.3)$answers
    answers$answer[answers$question == "structure"]
  }
  expect_equal(shares(webs), "yes")
  expect_equal(shares(list(a = web(), b = web(FALSE))), "no")
})

test_that("a partition finds the odd web, and a ranking lists candidates", {
  groups <- colsbm_partition(c(webs, list(odd = web(FALSE))), "iid", effort = 0.2)
  expect_equal(groups$labels, c(pond = "A", `río` = "A", odd = "B"))
  expect_equal(nrow(colsbm_missing_links(webs, effort = 0.1)$top(3)), 6)
})

test_that("a long table gives a contrast, both ways", {
  p_value <- function(is_changed) {
    visits <- colsbm_read(records(is_changed), bipartite = TRUE, network_column = "site")
    colsbm_contrast(visits, "mown", draws = 3, effort = 0.1)$p_value
  }
  expect_lt(p_value(TRUE), 0.05)
  expect_gt(p_value(FALSE), 0.05)
})

test_that("results print, draw, and outlive the session", {
  fit <- colsbm_fit(webs, "iid")
  expect_output(print(fit), "BIC-L")
  expect_output(print(summary(fit)), "role_cards")
  plot(fit, file = figure <- tempfile(fileext = ".pdf"))
  expect_gt(file.size(figure), 1000)
  expect_equal(unserialize(serialize(fit, NULL))$bicl, fit$bicl)
})

test_that("errors and doubts are R's own", {
  error <- expect_error(colsbm_fit(webs, "idd"), "Did you mean 'iid'", class = "colsbm_error")
  expect_no_match(conditionMessage(error), "Traceback|py_last_error")
  expect_warning(
    colsbm_read(records(TRUE), bipartite = TRUE), "network_column",
    class = "colsbm_doubt_warning"
  )
})
