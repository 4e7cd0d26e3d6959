# Any Debian-like image with Python 3.11 or later will do.
ARG BASE_IMAGE=python:3.11-slim-bookworm

FROM ${BASE_IMAGE} AS base
# Kernels built for a generic CPU load on every node. Others would be compiled again on each model.
ENV PATH=/opt/hgsa/bin:$PATH \
    HGSA_CACHE_DIR=/opt/hgsa/kernels \
    NUMBA_CPU_NAME=generic


FROM base AS build
ENV PIP_NO_CACHE_DIR=1 \
    PIP_DISABLE_PIP_VERSION_CHECK=1
WORKDIR /src

COPY requirements/build.txt requirements/runtime.txt requirements/
RUN python3 -m venv /opt/build \
    && /opt/build/bin/pip install --require-hashes -r requirements/build.txt \
    && python3 -m venv --without-pip /opt/hgsa \
    && /opt/build/bin/pip --python /opt/hgsa install --require-hashes -r requirements/runtime.txt

COPY pyproject.toml README.md ./
COPY proto proto
COPY solver solver
COPY service service
COPY clients/python clients/python
RUN /opt/build/bin/hatchling build --target wheel \
    && /opt/build/bin/pip --python /opt/hgsa install --no-deps dist/*.whl \
    && python -c "import hgsa_solver; hgsa_solver.load_kernels()" \
    && chmod -R a+rX /opt/hgsa


FROM base
COPY --from=build /opt/hgsa /opt/hgsa
ENV HGSA_LISTEN=[::]:50051 \
    HGSA_METRICS_LISTEN=[::]:9464
USER 10001:10001
EXPOSE 50051 9464
# With no shell in between, the server is process 1 and gets SIGTERM itself.
ENTRYPOINT ["hgsa-server"]
