#!/usr/bin/env bash
# Uses the packages as a user would: check_packages.sh ARTIFACTS ARCHIVE PART...
# Run it in an empty folder outside the checkout, as `dotnet cake --target=CheckPackages` does. Each part is a script in
# tests/packages, and gets a folder, a home and caches of its own, all empty but for a link to the artifacts.
set -euo pipefail
artifacts=$1 archive=$2
checkout=$(cd "$(dirname "$0")/.." && pwd)
PYTHON=${PYTHON:-/usr/bin/python3}
unset PYTHONPATH LD_LIBRARY_PATH FASTRATE_LIBRARY FASTRATE_HIGHS NUGET_PACKAGES NUGET_HTTP_CACHE_PATH XDG_CACHE_HOME XDG_DATA_HOME
export PYTHONDONTWRITEBYTECODE=1 MSBUILDDISABLENODEREUSE=1 UseSharedCompilation=false

fail() { echo "FAILED: $*" >&2; exit 1; }

# Prints the one indented line of a page that starts with these words.
line_of() {
    local found
    found=$(awk -v start="    $2" 'index($0, start) == 1 { print substr($0, 5) }' "$checkout/$1")
    [ -n "$found" ] && [ "$(wc -l <<< "$found")" -eq 1 ] || fail "$1 must have one line that starts with: $2"
    echo "$found"
}

as_typed() {
    local line
    line=$(line_of "$1" "$2")
    echo "\$ $line" >&2
    eval "$line"
}

# Prints the README's sample in a language.
sample_of() { awk -v fence="\`\`\`$1" '/^```/ { inside = $0 == fence; next } inside' "$checkout/README.md"; }

# Passes its input through, and fails unless this many lines hold the example's optimum and its first power. The transposed
# matrix has the same optimum, but a first power of 0.613.
expect_optimum() {
    tee output.txt
    [ "$(grep -c '7\.28159.*0\.635[34]' output.txt)" -eq "$1" ] || fail "the optimum must be on $1 of the lines above"
}

# Passes a scheduler's table through, and fails unless each of the three schemes delivered something to the mean user.
expect_throughputs() {
    tee output.txt
    [ "$(awk '/^(FastRate|Equal power|FP) / && $(NF - 2) + 0 > 0.1' output.txt | wc -l)" -eq 3 ] \
        || fail "a scheme delivered nothing"
}

# Parts run side by side, each by another call of this script, and show their output when they end. Some mostly wait.
if [ $# -gt 3 ]; then
    printf '%s\n' "${@:3}" | xargs --max-procs=$(($(nproc) + 1)) --max-args=1 bash "$0" "$artifacts" "$archive"
    exit
fi

part=$3 log=$PWD/$3.log
exec 3>&1 > "$log" 2>&1
trap 'echo "== $part ended with $? after $SECONDS s"; cat "$log" >&3' EXIT
echo "== $part"
mkdir -p "$part/home"
cd "$part"
ln -s "$artifacts" artifacts
# NuGet's settings may name a mirror, so they come along.
[ ! -d ~/.nuget/NuGet ] || { mkdir home/.nuget && cp -r ~/.nuget/NuGet home/.nuget/; }
export HOME=$PWD/home DOTNET_CLI_HOME=$PWD/home
source "$checkout/tests/packages/$part.sh"
