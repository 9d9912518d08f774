# Activates a new virtual environment that holds NumPy and nothing else. NumPy is the system's, so pip needs no index.
"$PYTHON" -m venv venv
source venv/bin/activate
export PIP_NO_INDEX=1
numpy=$("$PYTHON" -c 'import numpy; print(numpy.__path__[0])')
ln -s "$numpy" "$numpy"-*-info "$(python -c 'import site; print(site.getsitepackages()[0])')"

check_installed() {
    pip check
    sample_of python | python | expect_optimum 1
    python "$checkout/native/python/examples/example.py" | expect_optimum 2
}
