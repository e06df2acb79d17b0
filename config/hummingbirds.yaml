# Counts of hummingbird visits at three sites. docs/studies.md goes through it.
study: hummingbirds
title: Hummingbirds and their flowers at three sites in Ecuador
seed: 0
checks: true

collections:
  visits:
    title: Hummingbird visits
    description: Rows are plants and columns are hummingbirds, in forest, shrubs and cattle land.
    citation: &credit >-
      Tinoco, Graham, Aguilar and Schleuning (2017). Effects of hummingbird morphology on
      specialization in pollination networks vary with resource availability. Oikos 126. By way of
      the R package tapnet.
    download: &tinoco
      url: https://raw.githubusercontent.com/biometry/tapnet/318440909eb20c9d55e20fe7f12f39a0e3133824/tapnet/data/Tinoco.rda
      sha256: ea8083e722f7ca6f59cf83901ef3d3e6c1250c8638bd21ed996c1d94ba6bb49f
    read: {bipartite: true}
    distribution: negative_binomial

  matching:
    title: Presences, with abundance and the match of bill to corolla
    citation: *credit
    download: *tinoco
    read: {bipartite: true, binarise: true}
    models: [iid, sep]
    covariates:
      plant abundance: {row: plant_abun, log: true}
      bird abundance: {column: humm_abun, log: true}
      mismatch: {distance: [Corolla_length_mm, Bill_length_mean_mm], log: true}
    checks: false
    missing_links: false
