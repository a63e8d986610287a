# The demo network, on the host's loopback, where the example tables have their
# PSAPs: docker compose -f docker/compose.yaml up --build
x-server: &server
  build: {context: .., dockerfile: docker/Dockerfile}
  network_mode: host
  restart: unless-stopped

x-psap: &psap
  build: {context: .., dockerfile: docker/Dockerfile, target: psap}
  network_mode: host

services:
  gateway:
    <<: *server
    environment:
      EMERG_ROLE: gateway
      EMERG_LISTEN: 127.0.0.1:5090
  pcscf:
    <<: *server
    environment:
      EMERG_ROLE: pcscf
      EMERG_LISTEN: 127.0.0.1:5060
      EMERG_PLMN: 310-410
      EMERG_ECSCF_LIST: /ecscf.list
    volumes: ["./ecscf.list:/ecscf.list:ro"]
  ecscf:
    <<: *server
    environment:
      EMERG_ROLE: ecscf
      EMERG_LISTEN: 127.0.0.1:5062
      EMERG_LRF: sip:127.0.0.1:5080
  lrf:
    <<: *server
    environment:
      EMERG_ROLE: lrf
      EMERG_LISTEN: 127.0.0.1:5080
  psap:
    <<: *psap
    command: [-i, 127.0.0.1, -ci, 127.0.0.1, -p, "5070"]
  backup-psap:
    <<: *psap
    command: [-i, 127.0.0.1, -ci, 127.0.0.1, -p, "5072"]
