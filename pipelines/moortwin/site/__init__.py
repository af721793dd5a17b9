"""The validated description of a site, the chain catalogue, and MoorDyn import."""
