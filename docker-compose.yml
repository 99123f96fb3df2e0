# Keyward on one machine, for trying it out. See docs/running.md.
#
#   (umask 077; echo "KEYWARD_ADMIN_TOKEN=$(openssl rand -hex 32)" > .env)
#   docker compose up --build --wait
name: keyward

x-container: &container
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-keyward: &keyward
  <<: *container
  build: .
  user: "10001:10001"
  read_only: true
  # Netty and the crypto provider unpack their native libraries here.
  tmpfs: ["/tmp:exec"]

x-service: &service
  <<: *keyward
  mem_limit: 1g
  stop_grace_period: 40s
  healthcheck:
    # The image need not have curl.
    test:
      - CMD
      - bash
      - -c
      - >-
        exec 3<>/dev/tcp/127.0.0.1/$$SERVER_PORT
        && printf 'GET /actuator/health/readiness HTTP/1.0\r\nHost: localhost\r\n\r\n' >&3
        && head -n 1 <&3 | grep -q ' 200'
    interval: 5s
    timeout: 3s
    retries: 3
    start_period: 120s

x-settings: &settings
  JAVA_TOOL_OPTIONS: -XX:MaxRAMPercentage=60 -XX:+ExitOnOutOfMemoryError
  SPRING_KAFKA_BOOTSTRAP_SERVERS: kafka:19092
  KEYWARD_ISSUER: http://localhost:8080
  # Spring Boot reads each file here as the setting of that name.
  SPRING_CONFIG_IMPORT: configtree:/var/lib/keyward-settings/

x-token-service: &token-service
  <<: *service
  command: [java, -jar, token-service.jar]
  volumes: ["signing-keys:/var/lib/keyward:ro", "settings:/var/lib/keyward-settings:ro"]
  depends_on:
    key-service: {condition: service_healthy}
    signing-keys: {condition: service_completed_successfully}

x-token-settings: &token-settings
  <<: *settings
  SERVER_PORT: "8080"
  KEYWARD_SIGNING_KEYS: /var/lib/keyward/signing-keys.json

services:
  kafka:
    <<: *container
    image: apache/kafka:4.3.0
    user: appuser
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INTERNAL://:19092,HOST://:9092,CONTROLLER://localhost:9093
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka:19092,HOST://localhost:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INTERNAL:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INTERNAL
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@localhost:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_SHARE_COORDINATOR_STATE_TOPIC_MIN_ISR: "1"
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 15s
      timeout: 15s
      retries: 3
      start_period: 90s

  mongo:
    <<: *container
    # The 8.x line does not start on some recent Linux kernels.
    image: mongo:7.0
    user: mongodb
    networks: [store]
    volumes: ["mongo:/data/db"]
    healthcheck:
      test: [CMD, mongosh, --quiet, --eval, "db.adminCommand('ping')"]
      interval: 10s
      timeout: 10s
      retries: 3
      start_period: 60s

  # Creates the signing keys and the proof key if they are missing, then exits.
  signing-keys:
    <<: *keyward
    restart: "no"
    network_mode: none
    volumes: ["signing-keys:/var/lib/keyward", "settings:/var/lib/keyward-settings"]
    environment:
      KEYWARD_SIGNING_KEYS: /var/lib/keyward/signing-keys.json
    command:
      - sh
      - -ec
      - |
        test -f "$$KEYWARD_SIGNING_KEYS" || keyward signing-keys create "$$KEYWARD_SIGNING_KEYS"
        cd /var/lib/keyward-settings
        umask 077
        test -s keyward.proof-key || head -c 32 /dev/urandom | base64 >keyward.proof-key

  key-service:
    <<: *service
    command: [java, -jar, key-service.jar]
    networks: [default, store]
    ports: ["127.0.0.1:8081:8081"]
    volumes: ["settings:/var/lib/keyward-settings:ro"]
    environment:
      <<: *settings
      SERVER_PORT: "8081"
      KEYWARD_JWKS_URI: http://token-1:8080/.well-known/jwks.json
      SPRING_MONGODB_URI: mongodb://mongo:27017/keyward
      KEYWARD_ADMIN_TOKEN: ${KEYWARD_ADMIN_TOKEN:?set it to 32 or more random characters}
    depends_on:
      kafka: {condition: service_healthy}
      mongo: {condition: service_healthy}
      signing-keys: {condition: service_completed_successfully}

  token-1:
    <<: *token-service
    ports: ["127.0.0.1:8080:8080"]
    environment:
      <<: *token-settings
      KEYWARD_NODE_NAME: token-1

  token-2:
    <<: *token-service
    ports: ["127.0.0.1:8082:8080"]
    environment:
      <<: *token-settings
      KEYWARD_NODE_NAME: token-2

networks:
  store:
    internal: true

volumes:
  kafka:
  mongo:
  settings:
  signing-keys:
