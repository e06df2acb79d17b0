# The example study, on simulated food webs. config/README.md describes every key.
# Paths are relative to this file.
study: example # results go to results/example/
title: Example study on simulated food webs
seed: 0
checks: {jobs: 2} # how far do the answers hold? false skips this

collections:
  webs:
    title: Five simulated food webs
    description: >-
      These data are simulated, not observed. Three ponds share one structure of five roles,
      and two meadows another of four.
    files: example/ # a folder, a file, or a list of them; rows are eaten by columns
    distribution: bernoulli # for counts, negative_binomial or poisson

    # Which networks belong together?
    partition:
      model: pi

    # How well are hidden links found again? Kept small here; the default is 30 replicates.
    prediction:
      networks: [simulated_pond_1]
      models: [pi, sep]
      fractions: [0.2, 0.5, 0.8]
      replicates: 2
