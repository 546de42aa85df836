"""Adapters for ``spark``, ``dask`` and ``river``. Each needs the extra of its own name."""
