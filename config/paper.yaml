# Every figure and table of Chabert-Liddell, Barbillon and Donnet (arXiv:2206.00560).
study: paper
title: Learning common structures in a collection of networks, reproduced
seed: 0
checks: true

collections:
  stream:
    title: Three stream food webs
    description: >-
      Martins (Maine), Cooper and Herlzier (North Carolina), from Thompson and Townsend (2003),
      by way of Web of Life and the R package colSBM.
    citation: >-
      Thompson and Townsend (2003). Impacts on stream food webs of native and exotic forest: an
      intercontinental comparison. Ecology 84.
    download:
      url: https://raw.githubusercontent.com/GrossSBM/colSBM/a3fd639f0ebd1832d90d3eb94043efcc557b7c70/data/foodwebs.rda
      sha256: f8900922d6373c5933d7d9c6675fe46c4bdb5c48e4401947081c09b5a652ad8c
    read:
      select: [M_Martins, NC_Cooper, NC_Herlzier]
    prediction:
      replicates: 30

  mangal:
    title: 67 food webs from Mangal
    description: >-
      A download of October 2020 from the Mangal database, published in FMestre1/fw_package.
      The table of groups credits each original study by its DOI. The paper does not list its
      networks, so this list is a reconstruction. 31 of the networks lost links in that download.
    download:
      url: https://raw.githubusercontent.com/FMestre1/fw_package/24472c60b91f084d2061f85dec3c9227b754d246/data/mg1.RData
      sha256: 8205844e33f796a4ca6be1b8e63d64323251096bf1a984bd7b3895b06f996925
    catalogue: mangal_networks.csv
    read:
      rows: consumers
    models: [pi, sep]
    partition:
      model: pi
      n_groups: 5 # the paper's number, shown beside the number that scores best

simulations: true

reproduction:
  stream_webs: stream
  mangal_webs: mangal
