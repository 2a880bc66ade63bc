# Builds, checks and tests the Python package. pythonnet 3.0 needs a Python before 3.14.
if [ -z "${BLOND_PYTHONNET:-}" ]; then
    conda_forge pythonnet python=3.12 pip hatchling pythonnet numpy pandas tqdm pyarrow scipy pytest ruff=0.16 mypy=1.20 pandas-stubs || return
    export BLOND_PYTHONNET="$environment/bin/python"
fi
"$BLOND_PYTHONNET" -c 'from importlib.metadata import version; print(*(f"{name} {version(name)}" for name in ["pythonnet", "numpy", "ruff", "mypy"]))'
