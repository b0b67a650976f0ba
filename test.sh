#!/usr/bin/env bash
# Installs the servers that the tests need, then checks the format, builds with the analyzers and runs every test.
# With --quick it installs nothing, and leaves out the tests that need servers and those that are marked as slow.
# With --zabbix it also installs a real Zabbix with its database, and runs the test that needs it.
set -euo pipefail
cd "$(dirname "$0")"
export DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 MSBUILDDISABLENODEREUSE=1 PATH="$PATH:/usr/sbin"

check() {
  local solution=$1
  shift
  dotnet tool restore >/dev/null
  dotnet csharpier check . || {
    echo "Format these files with: dotnet csharpier format ." >&2
    exit 1
  }
  dotnet build "$solution" -c Release --disable-build-servers
  rm -rf TestResults
  dotnet test "$solution" -c Release --no-build --logger trx --results-directory TestResults "$@"
}

more_needs=()
filter=(--filter "Needs!=Zabbix")
case "${1:-}" in
  "") ;;
  --zabbix)
    more_needs=(zabbix_server:zabbix-server-pgsql php:php-cli pg_ctlcluster:postgresql)
    [ -d /usr/share/zabbix/include ] || more_needs+=(none:zabbix-frontend-php none:php-pgsql)
    filter=()
    ;;
  --quick)
    check tests/Quick.slnf --filter "Speed!=Slow"
    exit
    ;;
  *)
    echo "Usage: ./test.sh [--quick | --zabbix]" >&2
    exit 2
    ;;
esac

# Each entry is program:package.
missing=()
for need in mosquitto:mosquitto mosquitto_pub:mosquitto-clients chromium:chromium influxd:influxdb prometheus-alertmanager:prometheus-alertmanager \
  snmpd:snmpd redis-server:redis-server scapy:python3-scapy node:nodejs npm:npm curl:curl docker-compose:docker-compose \
  faketime:faketime prometheus:prometheus icinga2:icinga2-bin snmptrap:snmp tshark:tshark nginx:nginx-light "${more_needs[@]}"; do
  command -v "${need%%:*}" >/dev/null || missing+=("${need##*:}")
done

if ((${#missing[@]})); then
  echo "Installing ${missing[*]}"
  root=()
  [ "$(id -u)" = 0 ] || root=(sudo)
  # The tests start their own servers on loopback, so the packages' services must not start.
  policy=/usr/sbin/policy-rc.d
  "${root[@]}" sh -c "
    if [ ! -e $policy ]; then printf '#!/bin/sh\nexit 101\n' >$policy; chmod +x $policy; trap 'rm $policy' EXIT; fi
    export DEBIAN_FRONTEND=noninteractive
    apt-get update -qq && apt-get install -y -qq --no-install-recommends ${missing[*]} >/dev/null
  " || echo "Could not install ${missing[*]}. Tests that need them will be skipped, or fail in CI." >&2
fi

npm ci --prefix tests/peers --ignore-scripts --no-audit --no-fund --silent || echo "Could not install the npm packages of tests/peers." >&2

# One project at a time, so that the tests with real servers and a browser have the cores to themselves.
check DigitalTwin.sln -m:1 "${filter[@]}"
