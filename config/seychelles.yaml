# A field experiment, from one long table to a conclusion. docs/treatment.md goes through it.
study: seychelles
title: Did restoration change the pollination networks of the Seychelles?
seed: 0
checks: {jobs: 2}

collections:
  visits:
    title: Flower visits on eight inselbergs
    description: >-
      Alien shrubs were removed from four of eight mountaintops on Mahé. Flower visits were then
      counted at every site in each of eight months.
    citation: >-
      Kaiser-Bunbury, Mougal, Whittington, Valentin, Gabriel, Olesen and Blüthgen (2017). Ecosystem
      restoration strengthens pollination network resilience and function. Nature 542.
    download:
      url: https://raw.githubusercontent.com/JoseBSL/Summer_School/c54ac6ae37d4cc979a8f51f130025484b84d6e5b/Data/Processed/visitation.networks.long.csv
      sha256: 37d6c808e4a5168ba67216f2b4c714720b4b7d8e66c1268d59c079ece9615402
    read:
      bipartite: true
      network_column: [Site, Month]
      source_column: Plant species name
      target_column: Pollinator species
      weight_column: Number of visits
      match_species: all # one team named the morphospecies, so "sp1" is the same everywhere
    distribution: negative_binomial
    models: [iid, delta, species, deltaspecies, sep]
    design:
      by: Treatment
      levels: [Unrestored, Restored] # the control first
      unit: Site # the eight months of a site are repeated surveys, not replicates
