#!/usr/bin/env bash
# Builds the agent as one file that needs no .NET on its machine, into artifacts/edge/<platform>.
set -euo pipefail
cd "$(dirname "$0")/.."
[ $# -gt 0 ] || set -- linux-x64 linux-arm64
for platform in "$@"; do
  dotnet publish edge/DigitalTwin.Edge -c Release -r "$platform" --self-contained --artifacts-path artifacts/build -o "artifacts/edge/$platform" \
    -p:PublishSingleFile=true -p:PublishTrimmed=true -p:TrimMode=partial -p:DebugType=none -p:PublishDocumentationFiles=false -p:PublishReferencesDocumentationFiles=false
  cp edge/gridtwin-edge.service "artifacts/edge/$platform/"
done
