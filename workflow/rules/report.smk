# Tables, figures and the report. They take seconds, so they run where Snakemake runs.

for rule_name, products in products_by_rule().items():

    rule:
        name:
            rule_name
        input:
            inputs_of(products),
        output:
            [path for product in products for path in product_outputs(product)],
        log:
            f"{RESULTS}/logs/{products[0].folder}/{rule_name}.log",
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=scaled(700, per_mb=50),
            runtime=scaled(5, per_mb=0.2),
        params:
            form=products[0].form,
            recipes=[recipe_of(product) for product in products],
            code=code_digest(*products[0].code),
        script:
            "../scripts/products.py"


rule report_page:
    input:
        in_results(path for product in PRODUCTS for path in product.files),
        inputs_of(PRODUCTS),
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
