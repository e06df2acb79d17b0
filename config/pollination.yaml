# A bipartite study.
study: pollination
title: Fifteen plant-pollinator networks
seed: 0

collections:
  dore:
    title: Plant-pollinator networks
    description: >-
      From Doré, Fontaine and Thébault (2021), by way of the R package colSBM.
      Rows are pollinators and columns are plants.
    download:
      url: https://raw.githubusercontent.com/GrossSBM/colSBM/a3fd639f0ebd1832d90d3eb94043efcc557b7c70/data/dorebipartite.rda
      sha256: 128c68213d7f8e6db3cc9b5b2e3fc3cd30c8a0501a67ab5efaf172a42c6ab5d6
    read:
      bipartite: true
    partition:
      model: pirho
