# The fastrate command.
as_typed README.md "dotnet tool install"
export FASTRATE=$HOME/.dotnet/tools/fastrate
solve_by_both() {
    for method in prices dc; do
        "$FASTRATE" solve "$checkout/examples/three-links.json" --method $method --format json
    done | expect_optimum 2
}

solve_by_both
for megabytes in 512 780 1024; do
    echo "Under a limit of $megabytes MB"
    (
        ulimit -v $((megabytes * 1024))
        solve_by_both
        "$FASTRATE" generate rayleigh --links 8 --count 200 | "$FASTRATE" compare - --plot compare.png > /dev/null
    )
done

"$PYTHON" -m unittest discover --start-directory "$checkout/tests/python/command"
