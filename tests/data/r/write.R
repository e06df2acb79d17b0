# Writes the R files of this folder: one made-up web in each of R's forms.
labels <- c("algae é", "snail 1", "big fish")
web <- matrix(c(0, 2.5, 1, 0, 0, 3, 0, 0, 0), 3, byrow = TRUE, dimnames = list(labels, labels))
edges <- data.frame(prey = factor(labels[c(1, 1, 2)]), predator = labels[c(2, 3, 3)], weight = c(2.5, 1, 3))
counts <- table(factor(labels, labels), factor(labels, labels))
counts[] <- web
webs <- list(
  matrix = web, frame = data.frame(web), edges = edges,
  sparse = as(Matrix::Matrix(web, sparse = TRUE), "generalMatrix"), table = counts
)
note <- "not a network"
save(webs, note, file = "objects.RData", compress = "xz")
saveRDS(list(unname(web), matrix(c(FALSE, TRUE, NA, FALSE), 2)), "unnamed.rds")
saveRDS(1:2000000000, "huge_sequence.rds")
