# From the top of the checkout: docker build -f deploy/Dockerfile -t moortwin .
FROM python:3.11-slim AS build
WORKDIR /source
COPY README.md constraints.txt pyproject.toml ./
COPY config config
COPY pipelines pipelines
COPY services services
RUN python -m venv /opt/moortwin \
    && /opt/moortwin/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM python:3.11-slim
COPY --from=build /opt/moortwin /opt/moortwin
RUN useradd --uid 10001 --create-home --home-dir /var/lib/moortwin moortwin
# Kernels are compiled for the processor that runs them, so they are cached in the volume and not in the image.
ENV PATH=/opt/moortwin/bin:$PATH \
    NUMBA_CACHE_DIR=/var/lib/moortwin/cache \
    MPLCONFIGDIR=/var/lib/moortwin/cache
USER 10001
WORKDIR /var/lib/moortwin
VOLUME /var/lib/moortwin
ENTRYPOINT ["moortwin"]
CMD ["serve", "/etc/moortwin/site.toml", "--state", "state"]
