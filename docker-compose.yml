# Apache Kafka, two pricers and the simulated market: docker compose up --build
# The dashboards are at http://127.0.0.1:5080 and http://127.0.0.1:5081, and Kafka is at localhost:9092.
name: streampricer

x-streampricer: &streampricer
  build: .
  environment:
    STREAMPRICER__BROKERS: kafka:19092
  depends_on:
    topics:
      condition: service_completed_successfully
  restart: unless-stopped

x-pricer: &pricer
  <<: *streampricer
  command: [run, --http, "0.0.0.0:5080"]
  stop_grace_period: 30s
  healthcheck:
    # The image has bash and no curl.
    test:
      - CMD
      - bash
      - -c
      - exec 3<>/dev/tcp/127.0.0.1/5080 && printf 'GET /readyz HTTP/1.0\r\nHost:localhost\r\n\r\n' >&3 && head -1 <&3 | grep -q ' 200 '
    interval: 10s
    timeout: 5s
    start_period: 60s

services:
  kafka:
    image: apache/kafka:4.0.0
    ports: ["127.0.0.1:9092:9092"]
    environment:
      KAFKA_NODE_ID: 1
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_INTER_BROKER_LISTENER_NAME: CONTAINERS
      KAFKA_LISTENERS: CONTAINERS://:19092,HOST://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: CONTAINERS://kafka:19092,HOST://localhost:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: CONTAINERS:PLAINTEXT,HOST:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: 1
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: 1
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: 0
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      KAFKA_LOG_DIRS: /var/lib/kafka/data
    volumes: ["kafka-data:/var/lib/kafka/data"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, /opt/kafka/bin/kafka-topics.sh, --bootstrap-server, "kafka:19092", --list]
      interval: 10s
      timeout: 20s
      retries: 12

  topics:
    <<: *streampricer
    command: [topics]
    restart: "no"
    depends_on:
      kafka:
        condition: service_healthy

  pricer-1:
    <<: *pricer
    ports: ["127.0.0.1:5080:5080"]

  pricer-2:
    <<: *pricer
    ports: ["127.0.0.1:5081:5080"]

  market:
    <<: *streampricer
    command: [simulate, --underlyings, "9"]

  # Deribit's live quotes, which need the internet: docker compose --profile deribit up --build
  deribit:
    <<: *streampricer
    profiles: [deribit]
    command: [connect, deribit, --http, "0.0.0.0:5090"]
    ports: ["127.0.0.1:5090:5090"]

volumes:
  kafka-data:
