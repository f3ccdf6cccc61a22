# A cluster on one machine. It has no TLS, so its network is closed and no port is published.
name: musim

# Azurite's development account, whose key is public.
x-storage: &storage "DefaultEndpointsProtocol=http;AccountName=devstoreaccount1;\
  AccountKey=Eby8vdM02xNOcqFlqUwJPLlmEtlCDXJ1OUzFT50uSRZ6IFsuFq2UVErCz4I6tq/K1SZFPTOtr/KBHBeksoGMGw==;\
  BlobEndpoint=http://azurite:10000/devstoreaccount1;TableEndpoint=http://azurite:10002/devstoreaccount1"

x-musim: &musim
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  azurite:
    image: mcr.microsoft.com/azure-storage/azurite:3.37.0
    command: [azurite, --location, /data, --blobHost, 0.0.0.0, --tableHost, 0.0.0.0,
              --silent, --skipApiVersionCheck, --disableProductStyleUrl, --disableTelemetry]
    volumes: ["storage:/data"]
    restart: unless-stopped
    healthcheck:
      # The table service is the last to listen.
      test: [CMD, node, -e, "require('net').connect(10002, '127.0.0.1', () => process.exit())"]
      interval: 5s
      start_period: 30s

  silo:
    <<: *musim
    environment:
      MUSIM_STORAGE: *storage
      MUSIM_ADDRESS: auto
      MUSIM_INSECURE: "true"
      MUSIM_HEALTH_PORT: "8080"
    depends_on:
      azurite: {condition: service_healthy}
    deploy:
      replicas: 2
    restart: unless-stopped
    stop_grace_period: 30s
    healthcheck:
      # The image has no curl.
      test:
        - CMD
        - bash
        - -c
        - >-
          read -r ip _ < <(hostname -I) && exec 3<>"/dev/tcp/$$ip/$$MUSIM_HEALTH_PORT" &&
          printf 'GET /readyz HTTP/1.0\r\nHost: %s\r\n\r\n' "$$ip:$$MUSIM_HEALTH_PORT" >&3 &&
          read -r _ status _ <&3 && [ "$$status" = 200 ]
      interval: 5s
      start_period: 120s

  client:
    <<: *musim
    profiles: [client]
    entrypoint: [musim]
    environment:
      MUSIM_STORAGE: *storage

networks:
  default:
    internal: true

volumes:
  storage:
