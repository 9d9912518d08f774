# The wheel, and the archive by pip and on PYTHONPATH.
source "$checkout/tests/packages/new_environment.sh"
as_typed docs/guide/installing.md "pip install artifacts/fastrate-*.whl"
check_installed
python "$checkout/native/python/examples/label_channels.py" | tee output.txt
grep -q '10,000 optimal' output.txt
python "$checkout/native/python/examples/scheduler.py" 10 | expect_throughputs
python "$checkout/native/python/examples/scheduler.py" 10 lte-cqi | expect_throughputs
cp "$checkout/native/python/examples/example.py" typed.py
"$PYTHON" -m mypy --strict --python-executable venv/bin/python typed.py
PYTHONPATH=$(python -c 'import site; print(site.getsitepackages()[0])') \
    "$PYTHON" -m unittest discover --start-directory "$checkout/tests/python"

pip uninstall --quiet --yes fastrate
as_typed docs/guide/installing.md "pip install artifacts/$archive.tar.gz"
check_installed

pip uninstall --quiet --yes fastrate
tar -xzf "artifacts/$archive.tar.gz"
PYTHONPATH=$archive/python check_installed
