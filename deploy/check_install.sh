#!/usr/bin/env bash
# Run an installed moortwin as a new user would, in an empty folder. It must have been installed without extras.
# Usage: check_install.sh FOLDER_OF_THE_COMMAND
set -euo pipefail
PATH="$(cd "$1" && pwd):$PATH"
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cd "$folder"
python -c 'import moortwin, sys; sys.exit("site-packages" not in moortwin.__file__ and "This is a checkout.")'

run() {
    echo "moortwin $*"
    local said
    said=$(moortwin "$@" 2>&1) || { echo "$said"; exit 1; }
}

names_extra() {
    local extra=$1 status=0
    shift
    moortwin "$@" > log 2>&1 || status=$?
    [[ $status == 2 ]] && grep -qF "[$extra]" log || { echo "moortwin $* does not ask for $extra:"; cat log; exit 1; }
}

run demo --out demo
run init .
run simulate site.toml --hours 0.1 --out motion.csv
run replay site.toml motion.csv --out replayed
sed 's/^lines = "quasi-static"/lines = "dynamic"/' site.toml > dynamic.toml
run replay dynamic.toml motion.csv --out dynamic &
dynamic=$!
for kind in raft plant floater; do
    run analyze "studies/$kind.toml" --out "$kind"
done
wait "$dynamic"
for result in demo/studies/design raft plant floater; do
    grep -q '"headline"' "$result/results.json"
    grep -q '<img' "$result/report.html"
done

names_extra grafana grafana build
names_extra cluster analyze studies/raft.toml --out other --scheduler 127.0.0.1:1
sed 's/^compare = false/compare = true/' studies/raft.toml > hydro.toml
names_extra hydro analyze hydro.toml --out other
echo "The installed moortwin works."
