# echo "POSTGRES_PASSWORD=$(openssl rand -hex 24)" > .env
# docker compose run --rm api railbase keys create
# docker compose up -d --build
name: railbase

x-railbase: &railbase
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s
  environment:
    RAILBASE_DATABASE_URL: postgresql://railbase@postgres:5432/railbase
    # Outside the URL, so that it may hold any character.
    PGPASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    RAILBASE_BROKER_URL: redis://redis:6379/0
    RAILBASE_WEBHOOK_HOSTS: ${RAILBASE_WEBHOOK_HOSTS:-}
    RAILBASE_WORKERS: ${RAILBASE_WORKERS:-}
    RAILBASE_RETENTION_DAYS: ${RAILBASE_RETENTION_DAYS:-}
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: railbase
      POSTGRES_DB: railbase
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set POSTGRES_PASSWORD in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: while it initialises, the image runs a server that answers on its socket only.
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, railbase]
      interval: 5s
      retries: 20

  redis:
    image: redis:7
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s
      retries: 20

  migrate:
    <<: *railbase
    command: [railbase, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: *railbase
    command: [railbase, api, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:${RAILBASE_PORT:-8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import urllib.request as r; r.urlopen('http://127.0.0.1:8000/health/ready')"]
      interval: 10s
      timeout: 5s
      start_period: 30s

  worker:
    <<: *railbase
    command: [railbase, worker]
    healthcheck:
      test: [CMD, railbase, worker, --check]
      interval: 60s
      timeout: 20s
      start_period: 30s

  scheduler:
    <<: *railbase
    command: [railbase, scheduler]

volumes:
  postgres:
  redis:
