# Laid over paper.yaml, this runs every experiment with two replicates and no checks: make paper-quick.
study: paper-quick
title: Learning common structures in a collection of networks, with two replicates
checks: false
collections:
  stream:
    prediction:
      fractions: [0.2, 0.5, 0.8]
      replicates: 2
simulations:
  replicates: 2
  batch_size: 1
