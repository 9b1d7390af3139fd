# See docs/deployment.md. The two passwords come from .env, and have no default.
name: mirab

x-mirab: &mirab
  build: .
  init: true
  environment:
    MIRAB_DATABASE_URL: postgresql://mirab:${POSTGRES_PASSWORD:?set it in .env}@postgres:5432/mirab
    MIRAB_BROKER_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis:6379/0
    MIRAB_WORKERS: ${MIRAB_WORKERS:-}
    FORWARDED_ALLOW_IPS: ${FORWARDED_ALLOW_IPS:-127.0.0.1}
  volumes:
    - mirab:/var/lib/mirab
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-after-migration: &after-migration
  restart: unless-stopped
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
      POSTGRES_USER: mirab
      POSTGRES_DB: mirab
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, mirab]
      interval: 5s
      retries: 12

  # It keeps nothing on disk: a lost message costs a run only a few seconds.
  redis:
    image: redis:7
    restart: unless-stopped
    user: redis
    command: [redis-server, --save, "", --requirepass, "${REDIS_PASSWORD:?set it in .env}"]
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s
      retries: 12

  migrate:
    <<: *mirab
    command: [mirab, migrate]
    depends_on:
      postgres:
        condition: service_healthy

  api:
    <<: [*mirab, *after-migration]
    command: [mirab, serve, --host, 0.0.0.0, --port, "8000"]
    ports:
      - "${WEB_PORT:-8000}:8000"
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8000/api/v1/health')"]
      interval: 15s
      timeout: 10s
      start_period: 30s

  worker:
    <<: [*mirab, *after-migration]
    command: [mirab, worker]
    healthcheck:
      test: [CMD, mirab, worker, --check]
      interval: 60s
      timeout: 20s
      start_period: 60s

volumes:
  postgres:
  mirab:
