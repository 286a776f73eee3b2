# A standing Neo4j, with the web service and the `stacy` command beside it.
# See docs/server.md and docs/service.md.
name: stacy-neo

services:
  neo4j:
    image: neo4j:5.26.30-community
    restart: unless-stopped
    # Time for the last checkpoint, which spares the next start a recovery.
    stop_grace_period: 2m
    environment:
      NEO4J_AUTH: "neo4j/${NEO4J_PASSWORD:?set NEO4J_PASSWORD to 8 or more characters, with no slash}"
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_server_bolt_telemetry_enabled: "false"
      NEO4J_dbms_security_allow__csv__import__from__file__urls: "false"
      NEO4J_server_memory_heap_max__size: "${STACY_NEO4J_HEAP:-2g}"
      NEO4J_server_memory_pagecache_size: "${STACY_NEO4J_PAGE_CACHE:-512m}"
      NEO4J_db_tx__log_rotation_retention__policy: keep_none
      NEO4J_db_tx__log_rotation_size: 16m
      NEO4J_db_checkpoint: VOLUME
      NEO4J_db_checkpoint_interval_volume: 64m
    ports:
      - "127.0.0.1:7474:7474"
      - "127.0.0.1:7687:7687"
    volumes:
      - data:/data
    healthcheck:
      # The login reaches cypher-shell through its environment, not its command line. It is set
      # here alone, because the image takes every NEO4J_* variable of the container for a setting.
      test:
        - CMD-SHELL
        - NEO4J_USERNAME=neo4j NEO4J_PASSWORD="$${NEO4J_AUTH#*/}" cypher-shell 'RETURN 1'
      interval: 15s
      timeout: 15s
      retries: 5
      start_period: 2m

  stacy:
    # Left out of `up`; `docker compose run stacy ...` starts it.
    profiles: [client]
    build: &image
      context: ..
      dockerfile: docker/Dockerfile
    depends_on: &after-neo4j
      neo4j:
        condition: service_healthy
    environment: &login
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_USERNAME: neo4j
      NEO4J_PASSWORD: "${NEO4J_PASSWORD:?set NEO4J_PASSWORD to 8 or more characters, with no slash}"

  web:
    # `docker compose --profile web up` starts it. Without STACY_TOKEN it says so and stops.
    profiles: [web]
    build: *image
    depends_on: *after-neo4j
    restart: unless-stopped
    # Time for the open requests, whose limit is 10 s.
    stop_grace_period: 35s
    # Other containers can reach this address, so it takes a token. They call it "web".
    command: [serve, --host, 0.0.0.0, --allow-host, web, --workers, "${STACY_WORKERS:-2}"]
    environment:
      <<: *login
      STACY_TOKEN: "${STACY_TOKEN:-}"
    ports:
      - "127.0.0.1:8000:8000"
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/health")
      interval: 15s
      timeout: 20s
      retries: 3
      start_period: 2m

volumes:
  data:
