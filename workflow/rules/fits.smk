# Fits and partitions.


rule fit:
    input:
        fitted_networks,
    output:
        f"{RESULTS}/fits/{{collection}}/{{model}}.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/fit_{{model}}.log",
    benchmark:
        f"{RESULTS}/logs/{{collection}}/fit_{{model}}.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, per_mb=500),
        runtime=scaled(10, per_mb=30, times=effort),
    params:
        n_blocks=setting("n_blocks"),
        settings=lambda wildcards: fit_settings(wildcards.collection),
        code=code_digest(*FITTING_CODE),
    script:
        "../scripts/fit.py"


rule partition:
    input:
        partition_start,
    output:
        f"{RESULTS}/fits/{{collection}}/partition_free.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/partition.log",
    benchmark:
        f"{RESULTS}/logs/{{collection}}/partition.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: THREADS
    resources:
        mem_mb=scaled(1000, per_mb=500),
        runtime=scaled(10, per_mb=60, times=effort),
    params:
        model=setting("partition", "model"),
        refine=setting("partition", "refine"),
        exhaustive=setting("partition", "exhaustive"),
        settings=lambda wildcards: fit_settings(wildcards.collection),
        code=code_digest(*PARTITION_CODE),
    script:
        "../scripts/partition.py"
