# Tables, figures and the report. They take seconds, so they run where Snakemake runs.

for product in PRODUCTS:

    rule:
        name:
            product.rule
        input:
            in_results(product.inputs),
        output:
            product_outputs(product),
        log:
            f"{RESULTS}/logs/{product.folder}/{product.form}_{product.name}.log",
        localrule: True
        conda:
            ENVIRONMENT
        threads: 1
        resources:
            mem_mb=scaled(700, per_mb=50),
            runtime=scaled(5, per_mb=0.2),
        params:
            form=product.form,
            builder=product.builder,
            settings=product.settings,
            code=code_digest(*product.code),
        script:
            "../scripts/product.py"


rule report_page:
    input:
        in_results(path for product in PRODUCTS for path in product.files),
        in_results(sorted({path for product in PRODUCTS for path in product.inputs})),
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
        code=code_digest("study", "results"),
    script:
        "../scripts/report.py"
