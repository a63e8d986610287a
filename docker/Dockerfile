# From the project's root: docker build -f docker/Dockerfile -t ims-emerg .
ARG BASE=debian:12-slim

FROM ${BASE} AS build
RUN apt-get update && apt-get install -y --no-install-recommends make
COPY . /src
RUN make -C /src deb

# A stand-in PSAP, for compose.yaml.
FROM ${BASE} AS psap
RUN apt-get update && apt-get install -y --no-install-recommends sip-tester
COPY tests/sipp/psap.xml /
USER nobody
ENTRYPOINT ["sipp", "-sf", "/psap.xml", "-nostdin"]

FROM ${BASE}
RUN --mount=from=build,source=/src,target=/src /src/docker/setup.sh /src
USER kamailio
EXPOSE 5060/udp 5060/tcp
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["ims-emerg-health"]
ENTRYPOINT ["ims-emerg-start"]
