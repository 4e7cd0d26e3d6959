#!/bin/sh
# Writes the Python code and the schema snapshot that follow from proto/hgsa/v1/*.proto.
# With --check it changes nothing, and fails if the committed ones are stale.
# Run it through make, which installs the generator.
set -eu

generate() {
    rm -f "$1"/hgsa/v1/*_pb2*
    .venv-generator/bin/python -m grpc_tools.protoc --proto_path=proto \
        --python_out="$1" --grpc_python_out="$1" \
        --mypy_out="quiet:$1" --mypy_grpc_out="quiet:$1" proto/hgsa/v1/*.proto
    buf build --exclude-source-info --output "$1/released.binpb"
}

if [ "${1:-}" != --check ]; then
    generate proto
    exit
fi

fresh=$(mktemp -d)
trap 'rm -r "$fresh"' EXIT
cp -R proto/. "$fresh"
generate "$fresh"
if ! diff -r -q -x __pycache__ proto "$fresh"; then
    echo "The generated files are stale: run 'make proto'." >&2
    exit 1
fi
