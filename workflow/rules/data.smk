# From published files, Mangal or the user's own files to a checked collection.
#
# Downloads are local rules, since compute nodes are often offline.


# All data, and nothing else.
rule fetch:
    input:
        downloads(),
    localrule: True


rule download:
    output:
        f"{RESULTS}/data/{{sha256}}/{{name}}",
    log:
        f"{RESULTS}/logs/download/{{sha256}}/{{name}}.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500),
        runtime=scaled(10),
    params:
        url=download_url,
    script:
        "../scripts/download.py"


rule download_mangal:
    output:
        f"{RESULTS}/data/{{collection}}.mangal.json",
    log:
        f"{RESULTS}/logs/{{collection}}/download.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(1000),
        runtime=scaled(60),
    params:
        query=setting("mangal"),
        cache=lambda wildcards, output: str(Path(output[0]).parent / "mangal-cache"),
    script:
        "../scripts/download_mangal.py"


# The user's files count by their content, which is in this file's name, and not by their dates.
rule fingerprint:
    output:
        touch(f"{RESULTS}/{FINGERPRINTS}/{{collection}}/{{digest}}"),
    localrule: True


rule read:
    input:
        downloads=lambda wildcards: downloaded(wildcards.collection),
        fingerprint=lambda wildcards: fingerprint_file(wildcards.collection),
    output:
        f"{RESULTS}/data/{{collection}}.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/read.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500, per_mb=50, size=source_megabytes),
        runtime=scaled(5, per_mb=0.1, size=source_megabytes),
    params:
        files=lambda wildcards: COLLECTIONS[wildcards.collection].get("files"),
        options=setting("read"),
        catalogue=lambda wildcards: COLLECTIONS[wildcards.collection].get("catalogue"),
        distribution=setting("distribution"),
        code=code_digest("networks", "io", "readers", "study/definition/data.py"),
    script:
        "../scripts/read.py"


rule rarefy:
    input:
        f"{RESULTS}/data/{{collection}}.colsbm",
    output:
        f"{RESULTS}/data/rarefied/{{collection}}.colsbm",
    log:
        f"{RESULTS}/logs/{{collection}}/rarefy.log",
    retries: 0
    localrule: True
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=scaled(500, per_mb=50),
        runtime=scaled(5),
    params:
        target=setting("rarefy"),
        code=code_digest("networks"),
    script:
        "../scripts/rarefy.py"
