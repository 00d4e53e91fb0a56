# PostgreSQL for development, reachable from this machine only:
#   docker compose up --wait
#   DATABASE_URL=postgres://acl:acl@127.0.0.1:5432/acl npm start
services:
  postgres:
    image: postgres:18
    environment:
      POSTGRES_USER: acl
      POSTGRES_PASSWORD: acl
      POSTGRES_DB: acl
    ports:
      - "127.0.0.1:${POSTGRES_PORT:-5432}:5432"
    volumes:
      - postgres:/var/lib/postgresql
    healthcheck:
      # Over TCP, because the server that runs during first-time set-up answers on the socket only.
      test: ["CMD", "pg_isready", "--host=127.0.0.1", "--username=acl"]
      interval: 2s
      timeout: 3s
      retries: 30

volumes:
  postgres:
