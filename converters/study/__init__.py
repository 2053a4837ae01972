"""`wdm study`: a grid of plans, made by local processes or a Dask cluster, and one table and page of their figures."""

RESULTS = "results.parquet"
PAGE = "study.html"
PLOTS = "plots"
RUNS = "runs"
