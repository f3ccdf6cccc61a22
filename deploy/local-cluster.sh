#!/usr/bin/env bash
# Runs Azurite and some silos on free loopback ports until Ctrl-C. Needs .NET, Node.js and npm.
set -euo pipefail

usage="Usage: $0 [SILOS [FOLDER]]
  SILOS   1 to 64. Default: 2.
  FOLDER  Keeps the runs and the logs. Default: artifacts/local-cluster.
Set MUSIM_BIN to a folder that holds MuSim.Silo.dll to skip the build."

fail() {
  echo "$2" >&2
  exit "$1"
}

case "${1:-}" in -h | --help) echo "$usage" && exit ;; esac
root=$(cd "$(dirname "$0")/.." && pwd)
count=${1:-2}
folder=${2:-$root/artifacts/local-cluster}
if [ $# -gt 2 ] || ! [[ $count =~ ^[1-9][0-9]?$ ]] || [ "$count" -gt 64 ]; then
  fail 2 "$usage"
fi
for tool in dotnet node npm; do
  command -v "$tool" >/dev/null || fail 2 "$tool is needed, and is not on the PATH."
done

bin=${MUSIM_BIN:-$root/artifacts/bin/MuSim.Cli/release}
[ -n "${MUSIM_BIN:-}" ] || dotnet build "$root/src/MuSim.Cli" -c Release --verbosity quiet >&2
[ -f "$bin/MuSim.Silo.dll" ] || fail 2 "$bin holds no MuSim.Silo.dll."

version=3.37.0
packages=$root/artifacts/azurite-$version
azurite=$packages/node_modules/azurite/dist/src/azurite.js
if [ ! -f "$azurite" ]; then
  mkdir -p "$packages"
  npm install --prefix "$packages" --no-audit --no-fund --ignore-scripts "azurite@$version" >&2
fi

mkdir -p "$folder/storage"
if [ -f "$folder/pid" ] && kill -0 "$(cat "$folder/pid")" 2>/dev/null; then
  fail 2 "The cluster of process $(cat "$folder/pid") is using $folder. Stop it, or name another folder."
fi
echo $$ >"$folder/pid"

store=
silos=()
# The silos go first, since they write to storage as they drain.
# shellcheck disable=SC2317 # The trap calls it.
stop() {
  trap '' INT TERM HUP PIPE
  set +e
  echo "Stopping." >&2
  if [ ${#silos[@]} -gt 0 ]; then
    kill "${silos[@]}" 2>/dev/null
    wait "${silos[@]}" 2>/dev/null
  fi
  [ -z "$store" ] || kill "$store" 2>/dev/null
  wait
  rm -f "$folder/pid"
}
trap stop EXIT
trap 'exit 0' INT TERM HUP

# Takes a process id, its log, and the text that shows it is ready.
await() {
  until grep -q "$3" "$2"; do
    kill -0 "$1" 2>/dev/null || fail 1 "$(tail -n 5 "$2")"$'\n'"The cluster did not start. See $2."
    sleep 0.2
  done
}

# Takes a log and a command. In a process group of its own, the command does not see the terminal's Ctrl-C.
launch() {
  : >"$1"
  set -m
  "${@:2}" >>"$1" 2>&1 </dev/null &
  set +m
}

# The ports lie below those that the system gives to outgoing connections.
read -ra ports < <(node -e '
  const isFree = port => new Promise(answer => {
    const server = require("net").createServer().on("error", () => answer(false));
    server.listen(port, "127.0.0.1", () => server.close(() => answer(true)));
  });
  (async () => {
    const ports = [];
    for (let port = 28000 + process.pid % 20 * 200; ports.length < process.argv[1]; port++) {
      if (await isFree(port)) ports.push(port);
    }
    console.log(ports.join(" "));
  })();' $((3 + 2 * count)))

key=$(node -p 'require("crypto").randomBytes(48).toString("base64")')
export MUSIM_STORAGE="DefaultEndpointsProtocol=http;AccountName=musim;AccountKey=$key;\
BlobEndpoint=http://127.0.0.1:${ports[0]}/musim;TableEndpoint=http://127.0.0.1:${ports[1]}/musim"
unset MUSIM_HEALTH_PORT

AZURITE_ACCOUNTS="musim:$key" launch "$folder/azurite.log" node "$azurite" --location "$folder/storage" \
  --silent --skipApiVersionCheck --disableTelemetry --blobHost 127.0.0.1 --tableHost 127.0.0.1 --queueHost 127.0.0.1 \
  --blobPort "${ports[0]}" --tablePort "${ports[1]}" --queuePort "${ports[2]}"
store=$!
await "$store" "$folder/azurite.log" "Table service is successfully"

for ((n = 1; n <= count; n++)); do
  launch "$folder/silo-$n.log" dotnet "$bin/MuSim.Silo.dll" --name "silo-$n" --address 127.0.0.1 \
    --port "${ports[2 * n + 1]}" --gateway-port "${ports[2 * n + 2]}"
  silos+=($!)
done
for ((n = 1; n <= count; n++)); do
  await "${silos[n - 1]}" "$folder/silo-$n.log" "is ready"
  echo "silo-$n is process ${silos[n - 1]}." >&2
done

echo "Logs are in $folder. Ctrl-C stops the cluster. In another terminal:" >&2
echo "export MUSIM_STORAGE='$MUSIM_STORAGE'"
wait "$store" || true
fail 1 "Azurite stopped. See $folder/azurite.log."
