# How far the answers hold, and which links are missing.


rule check_trials:
    input:
        lambda wildcards: checked_results(wildcards, "partition_free"),
    output:
        f"{RESULTS}/replicates/{{collection}}/{{check}}_{{job}}-of-{{jobs}}.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/{{check}}_{{job}}-of-{{jobs}}.log",
    benchmark:
        f"{RESULTS}/logs/{{collection}}/{{check}}_{{job}}-of-{{jobs}}.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, per_mb=200),
        runtime=scaled(20, per_mb=60, times=check_effort),
    params:
        settings=check_settings,
        code=code_digest(*CHECK_CODE),
    script:
        "../scripts/check_trials.py"


rule check:
    input:
        results=lambda wildcards: checked_results(wildcards, "partition"),
        trials=lambda wildcards: check_jobs(wildcards.collection, wildcards.check),
    output:
        f"{RESULTS}/fits/{{collection}}/{{check}}.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/{{check}}.log",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, per_mb=50),
        runtime=scaled(10, per_mb=5, times=effort),
    params:
        settings=check_settings,
        code=code_digest(*CHECK_CODE),
    script:
        "../scripts/check.py"


rule missing_links:
    input:
        f"{RESULTS}/data/{{collection}}.colsbm",
    output:
        f"{RESULTS}/fits/{{collection}}/missing_links.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/missing_links.log",
    benchmark:
        f"{RESULTS}/logs/{{collection}}/missing_links.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, per_mb=500),
        runtime=scaled(10, per_mb=60, times=effort),
    params:
        settings={"seed": STUDY["seed"], "effort": STUDY["effort"]},
        code=code_digest(*FITTING_CODE, "links"),
    script:
        "../scripts/missing_links.py"
