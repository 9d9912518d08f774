#!/bin/sh
# Starts the command on Linux. Under `ulimit -v` the runtime would reserve half of the limit for its heap, and glibc 64 MB for
# each thread, which leaves too little to start in. Both read their settings before any of our code runs.
limit=$(ulimit -v)
if [ "$limit" != unlimited ]; then
    # The runtime's code and the threads' stacks take about 400 MB. The heap shares the rest with the search.
    megabytes=$(((limit / 1024 - 400) / 2))
    export DOTNET_GCRegionRange="${DOTNET_GCRegionRange:-$(printf %x $(((megabytes > 128 ? megabytes : 128) << 20)))}"
    # Without background collection, the collector crashes when the heap nears the end of its range.
    export DOTNET_gcConcurrent=1
    export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-$((1 + limit / 2097152))}"
fi

self=$(readlink -f "$0")
exec "${self%/*}/fastrate" "$@"
