#!/bin/sh
# Starts the command on Linux. Under `ulimit -v` the runtime would reserve half of the limit for its heap, and glibc 64 MB for
# each thread, which leaves too little to start in. Both read their settings before any of our code runs.
limit=$(ulimit -v)
if [ "$limit" != unlimited ]; then
    # The runtime's code and the threads' stacks take about 400 MB. The heap shares the rest with the search.
    steps=$(((limit / 1024 - 400) / 2 / 64))
    range=$(((steps > 2 ? steps : 2) * 64 << 20))
    if [ -z "$DOTNET_GCRegionRange$DOTNET_GCHeapHardLimit" ]; then
        # Without a hard limit below its range, the collector can crash in a small one.
        DOTNET_GCRegionRange=$(printf %x "$range") DOTNET_GCHeapHardLimit=$(printf %x $((range * 3 / 4)))
        export DOTNET_GCRegionRange DOTNET_GCHeapHardLimit
    fi
    export MALLOC_ARENA_MAX="${MALLOC_ARENA_MAX:-$((1 + limit / 2097152))}"
fi

self=$(readlink -f "$0")
exec "${self%/*}/fastrate" "$@"
