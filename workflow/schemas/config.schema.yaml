$schema: https://json-schema.org/draft/2020-12/schema
description: A colsbm study. The defaults here are the ones in force; config/README.md explains the keys.
type: object
additionalProperties: false
properties:
  study: {$ref: "#/$defs/name"}
  title: {type: string}
  seed: {type: integer, minimum: 0, default: 0}
  effort: {type: number, exclusiveMinimum: 0, maximum: 100, default: 1}
  checks: {$ref: "#/$defs/checks"}
  collections:
    type: object
    default: {}
    propertyNames: {$ref: "#/$defs/name"}
    additionalProperties: {$ref: "#/$defs/collection"}
  simulations:
    type: [object, boolean]
    default: false
    additionalProperties: false
    properties:
      replicates: {type: integer, minimum: 1, maximum: 10000}
      batch_size: {type: integer, minimum: 1, default: 3}
      scenarios:
        type: object
        default: {}
        additionalProperties: false
        properties:
          accuracy:
            $ref: "#/$defs/scenario"
            properties:
              values:
                items: {minimum: 0, maximum: 0.25}
                default: [0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.24]
          proportions:
            $ref: "#/$defs/scenario"
            properties:
              values:
                items: {minimum: 0, maximum: 0.33}
                default: [0, 0.04, 0.08, 0.12, 0.16, 0.2, 0.24, 0.28]
          partitions:
            $ref: "#/$defs/scenario"
            properties:
              values: {items: {minimum: 0, maximum: 0.46}, default: [0.1, 0.2, 0.3, 0.4]}
          finer_blocks:
            $ref: "#/$defs/scenario"
            properties:
              values: {items: {minimum: 0, maximum: 0.46}, maxItems: 1, default: [0.4]}
          sizes:
            $ref: "#/$defs/scenario"
            properties:
              values: {items: {type: integer, minimum: 2}, default: [10, 20, 40, 80, 160, 320, 640]}
              replicates: {default: 20}
  reproduction:
    type: object
    additionalProperties: false
    properties:
      stream_webs: {type: string}
      mangal_webs: {type: string}
  figures:
    type: object
    default: {}
    additionalProperties: false
    properties:
      dpi: {type: integer, minimum: 30, maximum: 1200, default: 170}
      colormap: {type: string, default: Reds}
      font_size: {type: number, minimum: 4, maximum: 24, default: 8}

$defs:
  name:
    description: a name of letters, digits, spaces, dots and dashes, since it becomes a folder
    type: string
    pattern: '^\w([\w\u0300-\u036f .-]{0,98}[\w\u0300-\u036f-])?$'
  names: {type: array, minItems: 1, uniqueItems: true, items: {type: string}}
  columns: {type: [string, array, "null"], items: {type: string}}
  ids: {type: array, items: {type: integer, minimum: 0}}
  checks:
    type: [object, boolean]
    additionalProperties: false
    properties:
      effort: {type: number, exclusiveMinimum: 0, maximum: 100, default: 1}
      jobs: {type: integer, minimum: 1, maximum: 1000, default: 4}
  scenario:
    type: [object, boolean]
    default: true
    additionalProperties: false
    properties:
      values: {type: array, minItems: 1, uniqueItems: true, items: {type: number}}
      replicates: {type: integer, minimum: 1, maximum: 10000, default: 30}
  collection:
    type: object
    additionalProperties: false
    properties:
      title: {type: string}
      description: {type: string}
      citation: {type: string}
      files: {type: [string, array], minItems: 1, items: {type: string}}
      download:
        type: object
        additionalProperties: false
        required: [url, sha256]
        properties:
          url: {description: an http or https address that ends in a file name, type: string, pattern: '^https?://[^/]+/.*[^/]$'}
          sha256: {description: 64 lower-case hexadecimal digits, type: string, pattern: '^[0-9a-f]{64}$'}
      mangal:
        type: object
        additionalProperties: false
        properties:
          ids: {$ref: "#/$defs/ids"}
          datasets: {$ref: "#/$defs/ids"}
          interaction_type: {type: string}
          min_nodes: {type: integer, minimum: 2}
          max_nodes: {type: integer, minimum: 2}
          base_url: {type: string, default: "https://mangal.io/api/v2/"}
      catalogue: {type: string}
      # The keys of `read` are those of colsbm.read, which checks them.
      read: {type: object, default: {}}
      distribution: {enum: [bernoulli, poisson, negative_binomial, tweedie], default: bernoulli}
      degree_corrected: {type: boolean, default: false}
      # Each is a term, or has `files`. The library checks the terms.
      covariates: {type: object, default: {}, additionalProperties: {type: object}}
      rarefy:
        type: [boolean, number, string, object]
        default: false
        additionalProperties: false
        properties:
          total: {type: integer, minimum: 1}
          coverage: {type: [number, boolean]}
          seed: {type: integer, minimum: 0}
          keep_species: {type: boolean}
      # The keys of `design` are those of colsbm.contrast, which has their defaults.
      design:
        type: [object, "null"]
        default: null
        additionalProperties: false
        required: [by]
        properties:
          by: {type: string}
          unit: {$ref: "#/$defs/columns"}
          within: {$ref: "#/$defs/columns"}
          levels: {type: array, minItems: 2}
          rarefy: {type: [boolean, integer]}
          pool: {type: boolean}
          draws: {type: integer, minimum: 1}
          permutations: {type: integer, minimum: 99}
          model: {type: string}
          n_blocks: {type: [integer, array]}
      relate: {type: array, uniqueItems: true, items: {type: string}, default: []}
      checks: {$ref: "#/$defs/checks"}
      missing_links: {type: boolean, default: true}
      models: {$ref: "#/$defs/names"}
      n_blocks: {type: [integer, array, "null"], default: null}
      likely_links: {type: integer, minimum: 1, default: 20}
      partition:
        type: [object, boolean]
        default: false
        additionalProperties: false
        properties:
          model: {type: string, default: pi}
          refine: {type: boolean, default: true}
          exhaustive: {type: boolean, default: false}
          n_groups: {type: [integer, "null"], minimum: 1, default: null}
      prediction:
        type: [object, boolean]
        default: false
        additionalProperties: false
        properties:
          networks: {type: array, uniqueItems: true, items: {type: string}, default: []}
          models: {$ref: "#/$defs/names"}
          experiments:
            type: array
            minItems: 1
            uniqueItems: true
            items: {enum: [missing_links, missing_dyads]}
            default: [missing_links, missing_dyads]
          fractions:
            type: array
            minItems: 1
            uniqueItems: true
            items: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
            default: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
          replicates: {type: integer, minimum: 1, maximum: 10000, default: 30}
          batch_size: {type: integer, minimum: 1, default: 3}
