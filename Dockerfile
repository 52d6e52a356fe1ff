FROM python:3.11-slim AS build
RUN python -m venv /opt/railbase
COPY . /source
RUN /opt/railbase/bin/pip install --no-cache-dir -c /source/constraints.txt /source

FROM python:3.11-slim
RUN useradd --system --uid 10001 --no-create-home railbase \
    && install -d -o railbase /data /var/cache/railbase
COPY --from=build /opt/railbase /opt/railbase
ENV PATH=/opt/railbase/bin:$PATH \
    NUMBA_CACHE_DIR=/var/cache/railbase \
    RAILBASE_DATA_DIR=/data
USER 10001
WORKDIR /data
# Compile the solver's kernels now, so that no container does at its start.
RUN python -c "import railbase; railbase.solve(railbase.example(), {'time_limit': 30})"
EXPOSE 8000
CMD ["railbase", "serve", "--host", "0.0.0.0"]
