# Runs ./page.sh, the shell blocks of one page of the manual: manual.sh REPOSITORY BINARY PAGE.
# Pictures are small, windows close by themselves, studies are quick, and emulations are short.
set -eo pipefail
repository=$1 binary=$2
ln -s "$repository/examples" "$repository/scenarios" .
XDG_RUNTIME_DIR=$(mktemp -d -p .)
export XDG_RUNTIME_DIR

convoy() {
    case "$*" in
    *--help* | *--json* | *--save-scenario*) "$binary" "$@" ;;
    view* | replay*)
        # By default a server resets when its last client leaves, and turns away one that connects just then.
        xvfb-run -a -s '-noreset -screen 0 1280x1024x24' "$binary" "$@" --exit-at-end --speed 1000 --low-graphics
        ;;
    render*--size*) "$binary" "$@" --low-graphics ;;
    render*) "$binary" "$@" --low-graphics --size 160x90 ;;
    sweep*) "$binary" "$@" --quick ;;
    emulate*) "$binary" "$@" --set duration_s=3 --set 'expect=[]' ;;
    *) "$binary" "$@" ;;
    esac
}

# `.ci/run` itself builds, tests and installs. Here each target that is named must exist, and examples run.
cargo() {
    while [ $# -gt 0 ]; do
        case "$1" in
        --example)
            local binary=$(dirname "$binary")/examples/$2
            shift $(($# > 2 ? 3 : 2))
            convoy "$@"
            return
            ;;
        --test) test -d "$repository/tests/$2" ;;
        --bench) test -d "$repository/benches/$2" ;;
        esac
        shift
    done
}

# `.ci/run` also builds, installs and tests the Python package. Here each script that is named must exist.
pip() { :; }
pytest() { test -d "$repository/$1/tests"; }
python() { [ "$1" = -m ] || test -f "$repository/$1"; }

set -x
source page.sh
for job in $(jobs -p); do wait "$job"; done
# The folder is about to go, so Slurm's jobs must be through with it.
while grep -q -- --slurm page.sh && [ -n "$(squeue -h)" ]; do sleep 1; done
