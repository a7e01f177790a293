# conda env create -f environment.yml, from this folder. A test keeps the pins equal to
# those of pyproject.toml.
name: ridepool
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - alembic==1.20.1
      - defusedxml==0.7.1
      - filelock==4.7.0
      - igraph==1.0.0
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - networkx==3.6.1
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - platformdirs==4.16.0
      - psutil==7.2.2
      - pydantic==2.14.4
      - python-dateutil==4.0.0
      - pyyaml==6.0.5
      - scikit-learn==1.9.1
      - scipy==1.17.1
      - seaborn==0.13.2
      - snakemake==9.27.2
      - sqlalchemy==2.0.59
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
      - -e .
