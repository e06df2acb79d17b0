library(testthat)
library(colsbmr)

test_check("colsbmr")
