# The job script, with the command, on a private Slurm.
as_typed README.md "dotnet tool install"
export FASTRATE=$HOME/.dotnet/tools/fastrate
sudo=$([ "$(id -u)" -eq 0 ] || echo "sudo --preserve-env")
$sudo "$checkout/tests/clusters/with-slurm" "$PYTHON" "$checkout/tests/clusters/test_slurm.py"
