# Put GRIDTWIN_MQTT_PASSWORD, GRIDTWIN_AGENT_PASSWORD, INFLUX_PASSWORD and INFLUX_TOKEN into .env first. See docs/deployment.md.
services:
  mosquitto:
    image: eclipse-mosquitto:2.0.22
    user: "1883:1883"
    command: [sh, /gridtwin/deploy/mosquitto.sh, /mosquitto/data, "1883", 0.0.0.0]
    environment:
      GRIDTWIN_MQTT_PASSWORD: ${GRIDTWIN_MQTT_PASSWORD:?Set it in .env}
      GRIDTWIN_AGENT_PASSWORD: ${GRIDTWIN_AGENT_PASSWORD:?Set it in .env}
    volumes: ["./deploy:/gridtwin/deploy:ro", "mosquitto:/mosquitto/data"]
    healthcheck:
      test: [CMD-SHELL, 'mosquitto_sub -h 127.0.0.1 -p 1883 -u twin -P "$$GRIDTWIN_MQTT_PASSWORD" -t gridtwin/check -E']
      interval: 10s
    restart: unless-stopped

  influxdb:
    image: influxdb:2.7.12
    user: "1000:1000"
    environment:
      DOCKER_INFLUXDB_INIT_MODE: setup
      DOCKER_INFLUXDB_INIT_USERNAME: admin
      DOCKER_INFLUXDB_INIT_PASSWORD: ${INFLUX_PASSWORD:?Set it in .env}
      DOCKER_INFLUXDB_INIT_ADMIN_TOKEN: ${INFLUX_TOKEN:?Set it in .env}
      DOCKER_INFLUXDB_INIT_ORG: gridtwin
      DOCKER_INFLUXDB_INIT_BUCKET: gridtwin
      INFLUXD_REPORTING_DISABLED: "true"
    volumes: ["influxdb:/var/lib/influxdb2", "influxdb-config:/etc/influxdb2"]
    healthcheck:
      test: [CMD, influx, ping]
      interval: 10s
    restart: unless-stopped

  twin:
    build: {context: ., dockerfile: deploy/twin.Dockerfile}
    user: "1654:1654"
    command:
      - sh
      - -c
      - >-
        gridtwin secure --data /data --host twin &&
        exec gridtwin serve /gridtwin/deploy/model.yaml --data /data --urls https://0.0.0.0:5443
        --broker mqtt://mosquitto:1883 --influx http://influxdb:8086 --log-json
    environment:
      GRIDTWIN_MQTT_USER: twin
      GRIDTWIN_MQTT_PASSWORD: ${GRIDTWIN_MQTT_PASSWORD:?Set it in .env}
      GRIDTWIN_INFLUX_TOKEN: ${INFLUX_TOKEN:?Set it in .env}
    ports: ["127.0.0.1:5443:5443"]
    volumes: ["./deploy:/gridtwin/deploy:ro", "twin:/data"]
    depends_on:
      mosquitto: {condition: service_healthy}
    healthcheck:
      test: [CMD-SHELL, "curl -fsS --noproxy '*' --cacert /data/tls/ca.pem https://127.0.0.1:5443/readyz"]
      interval: 10s
    restart: unless-stopped

  edge:
    build: {context: ., dockerfile: deploy/edge.Dockerfile}
    user: "1654:1654"
    command: [gridtwin-edge, run, /gridtwin/deploy/agent.yaml]
    environment:
      GRIDTWIN_AGENT_PASSWORD: ${GRIDTWIN_AGENT_PASSWORD:?Set it in .env}
    volumes: ["./deploy:/gridtwin/deploy:ro", "spool:/spool"]
    depends_on:
      mosquitto: {condition: service_healthy}
    healthcheck:
      test: [CMD-SHELL, gridtwin-edge check /gridtwin/deploy/agent.yaml]
      interval: 60s
    restart: unless-stopped

volumes:
  mosquitto:
  influxdb:
  influxdb-config:
  twin:
  spool:
