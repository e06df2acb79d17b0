# Writes graphs.RData: invented graphs, laid out as statnet and igraph lay theirs out.
latin1 <- function(text) iconv(text, "UTF-8", "latin1")
node <- function(name, mass) list(na = FALSE, vertex.names = name, mass = mass)
link <- function(from, to, na, flow) list(inl = to, outl = from, atl = list(na = na, flow = flow))
flows <- structure(list(
  mel = list(link(1L, 2L, FALSE, 2.5), NULL, link(2L, 3L, TRUE, 1)),
  gal = list(n = 3, directed = TRUE, hyper = FALSE, bipartite = FALSE),
  val = list(node(latin1("algue \u00e9"), 1), node("snail", 20), node("fish", 3))
), class = "network")
attributes <- list(c(1, 0, 1), list(id = as.raw(1:3)), list(name = c(latin1("\u00e9"), "b", "c")), list(passengers_count = c(5, 9)))
trips <- structure(list(3, TRUE, c(0, 1), c(1, 2), NULL, NULL, NULL, NULL, attributes, new.env()), class = "igraph")
save(flows, trips, file = "graphs.RData")
