"""The offline driver: files in, through the twins, to saved state and sinks."""
