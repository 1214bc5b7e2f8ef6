"""The DVC stages. Each runs from the repository's root as `python -m pipeline.PACKAGE.STAGE`."""
