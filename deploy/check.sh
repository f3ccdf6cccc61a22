#!/usr/bin/env bash
# Compiles and lints the Bicep, on Linux x64. A warning fails the check: a misspelt property is only a warning.
set -euo pipefail
cd "$(dirname "$0")/azure"

dotnet restore compiler --verbosity quiet
property() { dotnet msbuild compiler "-getProperty:$1"; }
bicep="$(property NuGetPackageRoot)/$(property BicepFolder)/tools/bicep"

# Building runs the linter too.
if ! findings=$("$bicep" build main.bicep --no-restore --stdout 2>&1 >/dev/null) || [ -n "$findings" ]; then
  echo "$findings" >&2
  exit 1
fi
echo "main.bicep compiles without warnings."
