"""The files a user reads: tables, the summary and the HTML report."""
