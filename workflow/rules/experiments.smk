# Replicates run in batches, and are gathered into tidy tables.


rule predict:
    input:
        fitted_networks,
    output:
        f"{RESULTS}/replicates/{{collection}}/prediction_{{first}}-{{last}}.json",
    log:
        f"{RESULTS}/logs/{{collection}}/prediction_{{first}}-{{last}}.log",
    benchmark:
        f"{RESULTS}/logs/{{collection}}/prediction_{{first}}-{{last}}.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000, per_mb=500),
        runtime=scaled(0.05, per_mb=20, times=predictions_in, at_least=10),
    params:
        design=prediction_design,
        settings=lambda wildcards: fit_settings(wildcards.collection),
        code=code_digest(*EXPERIMENT_CODE),
    script:
        "../scripts/predict.py"


rule simulate:
    input:
        # Not read: a download that fails must stop the run before long jobs start.
        ancient(downloads()),
    output:
        f"{RESULTS}/replicates/simulations/{{first}}-{{last}}.json",
    log:
        f"{RESULTS}/logs/simulations/{{first}}-{{last}}.log",
    benchmark:
        f"{RESULTS}/logs/simulations/{{first}}-{{last}}.benchmark.tsv"
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000),
        runtime=scaled(10, times=replicates_in, at_least=30),
    params:
        design=simulation_design,
        seed=STUDY["seed"],
        effort=STUDY["effort"],
        code=code_digest(*EXPERIMENT_CODE),
    script:
        "../scripts/simulate.py"


rule gather_predictions:
    input:
        prediction_batches,
    output:
        f"{RESULTS}/tables/{{collection}}/prediction_replicates.csv",
    log:
        f"{RESULTS}/logs/{{collection}}/prediction_replicates.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500, per_mb=20),
        runtime=scaled(5),
    params:
        experiment="prediction",
    script:
        "../scripts/gather.py"


use rule gather_predictions as gather_simulations with:
    input:
        simulation_batches,
    output:
        f"{RESULTS}/tables/simulations/{{scenario}}_replicates.csv",
    log:
        f"{RESULTS}/logs/simulations/{{scenario}}_replicates.log",
    params:
        experiment=lambda wildcards: wildcards.scenario,
