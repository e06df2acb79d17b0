# Fits and partitions.


rule fit:
    input:
        f"{RESULTS}/data/{{collection}}.colsbm",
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
        n_groups=None,
        settings=lambda wildcards: fit_settings(wildcards.collection),
        code=code_digest(*PARTITION_CODE),
    script:
        "../scripts/partition.py"


use rule partition as partition_into_n_groups with:
    input:
        f"{RESULTS}/fits/{{collection}}/partition_free.colsbm",
    output:
        f"{RESULTS}/fits/{{collection}}/partition_fixed.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/partition_fixed.log",
    benchmark:
        f"{RESULTS}/logs/{{collection}}/partition_fixed.benchmark.tsv"
    params:
        model=setting("partition", "model"),
        refine=setting("partition", "refine"),
        exhaustive=setting("partition", "exhaustive"),
        n_groups=setting("partition", "n_groups"),
        settings=lambda wildcards: fit_settings(wildcards.collection),
        code=code_digest(*PARTITION_CODE),


rule best_partition:
    input:
        partition_rivals,
    output:
        f"{RESULTS}/fits/{{collection}}/partition.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/best_partition.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, per_mb=100),
        runtime=scaled(10, per_mb=20, times=effort),
    params:
        code=code_digest(*CHECK_CODE, "study/partitions.py"),
    script:
        "../scripts/best_partition.py"
