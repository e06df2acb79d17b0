# The paper's 67 Mangal food webs, with all their links, from the live database.
study: mangal_live
title: 67 food webs from Mangal, complete
seed: 0

collections:
  mangal:
    title: 67 food webs from Mangal
    description: >-
      From the Mangal database. The table of groups credits each original study by its DOI.
    mangal:
      base_url: https://mangal.io/api/v2/
    catalogue: mangal_networks.csv # its column network_id says which networks to fetch
    models: [pi, sep]
    partition:
      model: pi
      n_groups: 5
