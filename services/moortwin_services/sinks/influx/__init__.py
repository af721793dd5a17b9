"""Writing results to InfluxDB."""
