# PostgreSQL for development, reachable from this machine only:
#   docker compose up --wait
#   DATABASE_URL=postgres://acl:acl@127.0.0.1:5432/acl npm start
# With a streaming standby on port 5433, and PgBouncer in transaction mode on 6432:
#   docker compose --profile scale up --wait
x-ready: &ready # Over TCP, because the server that runs during first-time set-up answers on the socket only.
  test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=acl"]
  interval: 2s
  timeout: 3s
  retries: 30

x-scale: &scale
  profiles: [scale]
  depends_on:
    postgres:
      condition: service_healthy

services:
  postgres:
    image: postgres:18
    command: ["postgres", "-c", "hba_file=/etc/postgresql/pg_hba.conf", "-c", "wal_keep_size=256MB"]
    environment:
      POSTGRES_USER: acl
      POSTGRES_PASSWORD: acl
      POSTGRES_DB: acl
    ports:
      - "127.0.0.1:${POSTGRES_PORT:-5432}:5432"
    volumes:
      - postgres:/var/lib/postgresql
      - ./docker/pg_hba.conf:/etc/postgresql/pg_hba.conf:ro
    healthcheck: *ready

  standby:
    <<: *scale
    image: postgres:18
    user: postgres
    environment:
      PGDATA: /tmp/standby
    # It copies the primary afresh each time that it starts.
    command:
      - bash
      - -ec
      - |
        rm -rf "$$PGDATA"
        pg_basebackup --dbname=postgres://acl:acl@postgres/acl --pgdata="$$PGDATA" --write-recovery-conf --checkpoint=fast
        exec postgres -c hot_standby_feedback=on
    ports:
      - "127.0.0.1:${STANDBY_PORT:-5433}:5432"
    healthcheck: *ready

  pgbouncer:
    <<: *scale
    image: edoburu/pgbouncer:latest
    environment:
      DB_HOST: postgres
      DB_USER: acl
      DB_PASSWORD: acl
      AUTH_TYPE: scram-sha-256
      POOL_MODE: transaction
    ports:
      - "127.0.0.1:${PGBOUNCER_PORT:-6432}:5432"
    healthcheck: *ready

volumes:
  postgres:
