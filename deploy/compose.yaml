# The example site, live, on synthetic motion. Set the three secrets, then:
#   docker compose -f deploy/compose.yaml up --build
# Grafana is on http://127.0.0.1:3000, as the user admin.
name: moortwin

x-moortwin: &moortwin
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  tmpfs: [/tmp]

services:
  kafka:
    image: apache/kafka:4.1.1
    restart: unless-stopped
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: PLAINTEXT://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: PLAINTEXT://kafka:9092
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTROLLER:PLAINTEXT,PLAINTEXT:PLAINTEXT
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka:/var/lib/kafka/data"]
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:9092", --list]
      interval: 30s
      timeout: 20s
      start_period: 60s

  influxdb:
    image: influxdb:2.7
    restart: unless-stopped
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?Set a password of 8 or more characters}
      DOCKER_INFLUXDB_INIT_ORG: moortwin
      DOCKER_INFLUXDB_INIT_BUCKET: moortwin
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN:?Set a long random token}
      INFLUXD_REPORTING_DISABLED: "true"
    ports: ["127.0.0.1:8086:8086"]
    volumes: ["influxdb:/var/lib/influxdb2", "influxdb-config:/etc/influxdb2"]
    healthcheck:
      test: [CMD, influx, ping, --host, "http://localhost:8086"]
      interval: 10s
      start_period: 60s

  grafana:
    image: grafana/grafana:12.2.0
    restart: unless-stopped
    environment:
      GF_SECURITY_ADMIN_PASSWORD: ${GRAFANA_PASSWORD:?Set a password for Grafana}
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/moortwin/dashboards/farm.json
      INFLUX_TOKEN: ${INFLUX_TOKEN:?Set a long random token}
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - grafana:/var/lib/grafana
      - ./grafana/datasource.yaml:/etc/grafana/provisioning/datasources/moortwin.yaml:ro
      - ./grafana/dashboards.yaml:/etc/grafana/provisioning/dashboards/moortwin.yaml:ro
      - ../dashboards/alert-rules.yaml:/etc/grafana/provisioning/alerting/moortwin.yaml:ro
      - ../dashboards:/etc/moortwin/dashboards:ro
    depends_on:
      influxdb: { condition: service_healthy }

  worker:
    <<: *moortwin
    restart: unless-stopped
    command: [serve, /etc/moortwin/site.toml, --state, state]
    stop_grace_period: 60s
    environment:
      MOORTWIN_KAFKA_BOOTSTRAP: kafka:9092
      MOORTWIN_INFLUX_URL: http://influxdb:8086
      MOORTWIN_INFLUX_API: v2
      MOORTWIN_INFLUX_TOKEN: ${INFLUX_TOKEN:?Set a long random token}
      MOORTWIN_SERVICE_WEBHOOK_URL: ${WEBHOOK_URL:-}
    volumes: ["worker:/var/lib/moortwin", "../config/site.toml:/etc/moortwin/site.toml:ro"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:9480/readyz')"]
      start_period: 120s
    depends_on:
      kafka: { condition: service_healthy }
      influxdb: { condition: service_healthy }

  # A day of synthetic motion, in real time. Remove this service before real records go to the same topic.
  demo-publisher:
    <<: *moortwin
    entrypoint: [sh, -ec]
    command:
      - |
        moortwin simulate /etc/moortwin/site.toml --hours 24 --rate 20 --out synthetic.parquet
        exec moortwin publish /etc/moortwin/site.toml synthetic.parquet --start now
    init: true
    environment:
      MOORTWIN_KAFKA_BOOTSTRAP: kafka:9092
    volumes: ["../config/site.toml:/etc/moortwin/site.toml:ro"]
    depends_on:
      kafka: { condition: service_healthy }

volumes:
  kafka:
  influxdb:
  influxdb-config:
  grafana:
  worker:
