# conda env create -f environment.yml, from this folder. A test keeps the ranges equal to
# those of pyproject.toml.
name: ridepool
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - alembic>=1.13
      - backports.zstd>=1.0
      - cloudpickle>=3.0
      - defusedxml>=0.7.1
      - filelock>=3.13
      - igraph>=0.11.4
      - jinja2>=3.1.2
      - matplotlib>=3.8
      - networkx>=3.2
      - numba>=0.60
      - numpy>=1.26
      - pandas>=2.1
      - platformdirs>=4.0
      - psutil>=5.9.5
      - pydantic>=2.11
      - pygments>=2.17
      - python-dateutil>=2.8.2
      - pyyaml>=6.0.1
      - scikit-learn>=1.7
      - scipy>=1.15
      - seaborn>=0.13.2
      - snakemake>=9.27
      - sqlalchemy>=2.0.25
      - threadpoolctl>=3.2
      - tqdm>=4.66
      - -e .
