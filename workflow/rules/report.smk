# Tables, figures and the report. They take seconds, so they run where Snakemake runs.

for rule_name, products in products_by_rule().items():

    rule:
        name:
            rule_name
        input:
            inputs_of(products),
        output:
            list(outputs_of(products)),
        log:
            f"{RESULTS}/logs/{products[0][0].folder}/{rule_name}.log",
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=scaled(700, per_mb=50),
            runtime=scaled(5, per_mb=0.2),
        params:
            recipes=[product.recipe for _, product in products],
            style=STUDY["figures"] if rule_name.startswith("figures") else {},
            code=code_digest(*PRODUCT_CODE[products[0][1].form]),
        script:
            "../scripts/products.py"


rule report_page:
    input:
        in_results(reported_files(STUDY)),
    output:
        f"{RESULTS}/report.html",
    log:
        f"{RESULTS}/logs/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(700, per_mb=20),
        runtime=scaled(5, per_mb=0.1),
    params:
        study=STUDY,
        wanted=result_files(STUDY),
        code=code_digest("study", "results", "checks"),
    script:
        "../scripts/report.py"
