# How far the answers hold, and the analyses that need only the networks.


rule check_trials:
    input:
        lambda wildcards: searched(wildcards.collection, wildcards.check),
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
        settings=lambda wildcards: check_settings(wildcards.collection),
        code=code_digest(*CHECK_CODE),
    script:
        "../scripts/check_trials.py"


# The best of everything that the searches met, and the checks of that.
for number, (name, collection) in enumerate(COLLECTIONS.items(), start=1):

    rule:
        name:
            f"conclude_{number}"
        input:
            fits=searched(name, "check"),
            partition=searched(name, "check_partition"),
            check=check_jobs(name, "check"),
            check_partition=check_jobs(name, "check_partition"),
        output:
            result_paths(name, best_results(collection)),
        log:
            f"{RESULTS}/logs/{name}/conclude.log",
        benchmark:
            f"{RESULTS}/logs/{name}/conclude.benchmark.tsv"
        conda:
            ENVIRONMENT
        threads: THREADS if collection["checks"] else 1
        resources:
            mem_mb=scaled(1000, per_mb=100),
            runtime=scaled(30, per_mb=30, times=effort),
        params:
            n_groups=collection["partition"] and collection["partition"]["n_groups"],
            checking=check_settings(name),
            code=code_digest(*CHECK_CODE, "study/running/best.py"),
        script:
            "../scripts/conclude.py"


for step in STEPS:

    rule:
        name:
            step.name
        input:
            f"{RESULTS}/data/{{collection}}.colsbm",
        output:
            f"{RESULTS}/fits/{{collection}}/{step.name}.colsbm",
        log:
            f"{RESULTS}/logs/{{collection}}/{step.name}.log",
        benchmark:
            f"{RESULTS}/logs/{{collection}}/{step.name}.benchmark.tsv"
        # So that a mistake in the config shows before the long jobs.
        priority: 1
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=scaled(1000, per_mb=500),
            runtime=scaled(10, per_mb=60, times=effort),
        params:
            run=reference_to(step.run),
            settings=settings_of(step),
            code=code_digest(*step.code),
        script:
            "../scripts/step.py"
