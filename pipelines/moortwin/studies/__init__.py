"""The offline studies: a validated TOML file in, results.json and report.html out."""
