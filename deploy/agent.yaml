version: 1
agent: control-room
broker: mqtt://mosquitto:1883
passwordEnv: GRIDTWIN_AGENT_PASSWORD
interval: 2s
spool: /spool
probes:
  - {component: twin, tcp: "twin:5443"}
  - {component: broker, tcp: "mosquitto:1883"}
  - {component: database, http: "http://influxdb:8086/ping"}
