# Gives free5gc-compose warnings. docs/containers.md is the guide. In free5gc-compose's folder:
#
#   export NRCAST_DIR=../nrcast NRCAST_TOKEN=$(openssl rand -hex 16)
#   docker compose -f docker-compose.yaml -f $NRCAST_DIR/examples/compose/docker-compose-nrcast.yaml up -d

services:
  nrcast:
    container_name: nrcast
    build: ${NRCAST_DIR:?set it to nrcast's folder}
    restart: unless-stopped
    environment:
      NRCAST_TOKEN: ${NRCAST_TOKEN:?set it to a secret of your choice}
    volumes:
      - ${NRCAST_DIR}/examples/compose/nrcast.yaml:/etc/nrcast/nrcast.yaml:ro
      - nrcast-state:/var/lib/nrcast
    ports:
      - 127.0.0.1:8412:8412
    networks:
      privnet:
        aliases:
          - nrcast.free5gc.org

  # The stock nr-gnb has its radio link on loopback, which no other container can reach. This
  # moves it to gnb.free5gc.org, which the stock UE searches too. N2 stays as it is.
  ueransim:
    command:
      - sh
      - -c
      - >-
        sed 's/^linkIp: 127.0.0.1 /linkIp: gnb.free5gc.org /' config/gnbcfg.yaml > /tmp/gnbcfg.yaml
        && exec ./nr-gnb -c /tmp/gnbcfg.yaml

volumes:
  nrcast-state:
