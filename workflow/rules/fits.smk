# Fits and partitions.

# One job fits all models of a collection, since one fit may take less than a second.
for number, (name, collection) in enumerate(COLLECTIONS.items(), start=1):

    rule:
        name:
            f"fit_{number}"
        input:
            f"{RESULTS}/data/{name}.colsbm",
        output:
            [f"{RESULTS}/fits/{name}/{model}.colsbm" for model in collection["models"]],
        log:
            f"{RESULTS}/logs/{name}/fit.log",
        benchmark:
            f"{RESULTS}/logs/{name}/fit.benchmark.tsv"
        conda:
            ENVIRONMENT
        threads: THREADS
        resources:
            mem_mb=scaled(1000, per_mb=500),
            runtime=scaled(10, per_mb=30, times=effort),
        params:
            models=collection["models"],
            n_blocks=collection["n_blocks"],
            settings=fit_settings(name),
            code=code_digest(*FITTING_CODE),
        script:
            "../scripts/fit.py"


rule partition:
    input:
        partition_start,
    output:
        f"{RESULTS}/fits/{{collection}}/partition.colsbm",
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
        f"{RESULTS}/fits/{{collection}}/partition.colsbm",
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
