"""The validated description of a site, the chain catalogue, and importers."""
