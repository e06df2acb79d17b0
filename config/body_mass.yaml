# Ten stream food webs along a gradient of pH, with body masses. docs/studies.md goes through it.
study: body_mass
title: Ten stream food webs along a gradient of pH
seed: 0
checks: true

collections:
  streams:
    title: Stream food webs
    description: Each species has a mean body mass M, in mg, and each stream a pH.
    citation: &layer >-
      Layer, Riede, Hildrew and Woodward (2010). Food web structure and stability in 20 streams
      across a wide pH gradient. Advances in Ecological Research 42. By way of the R package cheddar.
    download: &ph_webs
      url: https://raw.githubusercontent.com/quicklizard99/cheddar/c2fea5ff5b22e95d46d5c63baffe4b2301b80ad2/data/pHWebs.RData
      sha256: cd1ed36a190c3477c57a1b82375b78d2d73f9c549bac49d6e62aaf6fe674164c
    models: [iid, pi, sep]
    relate: [pH]

  with_mass:
    title: The same webs, with body mass as a covariate
    citation: *layer
    download: *ph_webs
    models: [iid, sep]
    covariates:
      consumer mass: {column: M, log: true}
      resource mass: {row: M, log: true}
      gap in mass: {distance: M, log: true}
    checks: false
    missing_links: false
