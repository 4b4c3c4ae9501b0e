# With the binary beside the Dockerfile:
#
#   docker compose up --build --detach --scale worker=4
#   docker compose exec coordinator birook submit langford:3,17
services:
  coordinator:
    build: .
    image: ${BIROOK_IMAGE:-birook}
    command: [coordinator, --advertise=coordinator, "--http=0.0.0.0:7422", --no-link]
    volumes: ["data:/data"]
    ports: ["127.0.0.1:${BIROOK_PAGE_PORT:-7422}:7422"]
    healthcheck:
      test: [CMD, birook, workers]
      interval: 30s
    restart: unless-stopped

  # Writes the workers' access file and ends, so that they never see the owner's.
  access:
    image: ${BIROOK_IMAGE:-birook}
    command: [access, --role=worker, --output=/access/worker.json]
    volumes: ["data:/data:ro", "access:/access"]
    depends_on: [coordinator]
    restart: on-failure

  worker:
    image: ${BIROOK_IMAGE:-birook}
    command: [worker, --access=/access/worker.json, "--threads=${BIROOK_THREADS:-1}"]
    environment: [BIROOK_LOG, BIROOK_SIMD]
    volumes: ["access:/access:ro"]
    depends_on: [coordinator]
    read_only: true
    restart: unless-stopped

volumes:
  data:
  access:
