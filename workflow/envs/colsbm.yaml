# The jobs' environment under --software-deployment-method conda.
# Snakemake itself still needs colsbm installed beside it, to plan the study.
channels:
  - conda-forge
  - bioconda
  - nodefaults
dependencies:
  - python>=3.11
  - charset-normalizer>=3.3
  - filelock>=3.16
  - jinja2>=3.1
  - joblib>=1.4
  - jsonschema>=4.20
  - matplotlib>=3.9
  - networkx>=3.2
  - numpy>=2.0
  - olefile>=0.47
  - pandas>=2.2.2
  - psutil>=6.0
  - python-calamine>=0.4
  - pyyaml>=6.0
  - rdata>=1.0,<2
  - requests>=2.31
  - rich>=13.7
  - scipy>=1.15
  - snakemake>=9.21
  - threadpoolctl>=3.5
  - typer>=0.16
