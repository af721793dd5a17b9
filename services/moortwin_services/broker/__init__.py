"""All that touches Kafka, apart from the worker's own consumer."""
