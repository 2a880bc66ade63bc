# Checks the workflows of GitHub Actions.
if [ -z "${BLOND_ACTIONLINT:-}" ]; then
    conda_forge actionlint actionlint=1.7 || return
    BLOND_ACTIONLINT="$environment/bin/actionlint"
fi
"$BLOND_ACTIONLINT" -version | head -1
