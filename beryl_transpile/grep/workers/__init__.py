"""Who searches the chunks: this process, others, or a Dask cluster.

May import: diagnostics, limits, caching.
"""
