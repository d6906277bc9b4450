# Two replicas on one Redis. Before the first start, make a key:
#   docker compose run --rm gateway keys create
services:
  gateway:
    build: .
    command: ["--live"]
    env_file:
      - path: .env
        required: false
    environment:
      HOST: 0.0.0.0
      PORT: 4000
      API_KEYS_FILE: /data/keys.json
      REDIS_URL: redis://redis:6379
    volumes:
      - keys:/data
    ports:
      - "127.0.0.1:4000-4001:4000"
    deploy:
      replicas: 2
    depends_on:
      - redis
    restart: unless-stopped
    stop_grace_period: 30s

  redis:
    image: redis:7-alpine
    command: ["redis-server", "--save", "60 1", "--maxmemory", "512mb", "--maxmemory-policy", "volatile-lru"]
    volumes:
      - redis:/data
    restart: unless-stopped

volumes:
  keys:
  redis:
