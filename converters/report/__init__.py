"""report.html: one page that shows a plan, and opens from disk with no server and no network."""

REPORT = "report.html"
