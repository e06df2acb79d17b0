"""The objects of R files. No R code is ever run."""
