"""Where results go: InfluxDB and the webhook, each through a queue."""
