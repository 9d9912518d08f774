# The Python package on a private Dask cluster, which is the system's.
tar -xzf "artifacts/$archive.tar.gz"
PYTHONPATH=$PWD/$archive/python timeout 600 "$PYTHON" "$checkout/tests/clusters/test_dask.py"
