# Each release's own C and Python programs and tests, taken from the history, on today's library.
tar -xzf "artifacts/$archive.tar.gz"
lib=$PWD/$archive/lib
for release in f70d330 d5ca0c7; do
    echo "Release $release"
    mkdir $release
    git -C "$checkout" archive $release native tests examples | tar -xf - -C $release \
        || fail "the history lacks release $release; a shallow clone needs git fetch --unshallow"

    # One test makes up an option of a later release. That place is now the seed's, so it moves to the next.
    sed -i 's/fastrate_options known; int64_t added;/fastrate_options known; int64_t seed, added;/' \
        $release/tests/c/test_library.c

    # Its header, and so its struct layouts.
    run_c() {
        cc -std=c11 "$@" -I $release/native/include -L "$lib" -lfastrate "-Wl,-rpath,$lib" -lm -pthread -o program
        ./program
    }
    run_c $release/native/c/example.c | expect_optimum 2
    for test in library wide objectives schedules each; do
        [ ! -f $release/tests/c/test_$test.c ] || run_c $release/tests/c/test_$test.c
    done

    # Its program on today's package, and on its own package over today's library. It is copied, because Python would prefer a
    # module that lies beside it. That of the first release prints the optimum only once.
    cp "$(find $release/native/python -name example.py)" example.py
    times=$([ $release = f70d330 ] && echo 1 || echo 2)
    for package in "$archive/python" $release/native/python; do
        PYTHONPATH=$package FASTRATE_LIBRARY=$lib/libfastrate.so "$PYTHON" example.py | expect_optimum "$times"
    done
done

# One test expects wmmse to refuse carriers, which it now takes. It gets a method that still refuses them.
sed -i '/wmmse does not take carriers/,+1 s/wmmse/greedy/g' d5ca0c7/tests/python/test_module.py
PYTHONPATH=$PWD/$archive/python:$PWD/d5ca0c7/tests/python \
    "$PYTHON" -m unittest test_module test_solver test_batches test_objectives
