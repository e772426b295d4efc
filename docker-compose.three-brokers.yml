# Three brokers, of which any one may fail:
#   docker compose -f docker-compose.yml -f docker-compose.three-brokers.yml up

x-quorum: &quorum
  KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093,2@kafka-2:9093,3@kafka-3:9093
  KAFKA_DEFAULT_REPLICATION_FACTOR: "3"
  KAFKA_MIN_INSYNC_REPLICAS: "2"
  KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "3"
  KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "3"
  KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "2"
  KAFKA_SHARE_COORDINATOR_STATE_TOPIC_REPLICATION_FACTOR: "3"
  KAFKA_SHARE_COORDINATOR_STATE_TOPIC_MIN_ISR: "2"

# The brokers do not wait for each other, since none is healthy without a quorum. Our services wait for all three.
x-client: &client
  environment:
    KAFKA_BROKERS: kafka:19092,kafka-2:19092,kafka-3:19092
    KAFKA_REPLICATION_FACTOR: "3"
  depends_on:
    kafka-2: { condition: service_healthy }
    kafka-3: { condition: service_healthy }

services:
  setup: *client
  ingest: *client
  scorer: *client
  sink-mongodb: *client
  sink-elasticsearch: *client
  api: *client

  kafka:
    # A volume of its own: a single broker's log cannot join another quorum.
    volumes: [kafka-1:/var/lib/kafka/data]
    environment: *quorum

  kafka-2:
    extends: { file: docker-compose.yml, service: kafka }
    ports: !override ["127.0.0.1:${KAFKA_2_HOST_PORT:-9094}:9092"]
    volumes: [kafka-2:/var/lib/kafka/data]
    environment:
      <<: *quorum
      KAFKA_NODE_ID: "2"
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka-2:19092,HOST://127.0.0.1:${KAFKA_2_HOST_PORT:-9094}

  kafka-3:
    extends: { file: docker-compose.yml, service: kafka }
    ports: !override ["127.0.0.1:${KAFKA_3_HOST_PORT:-9096}:9092"]
    volumes: [kafka-3:/var/lib/kafka/data]
    environment:
      <<: *quorum
      KAFKA_NODE_ID: "3"
      KAFKA_ADVERTISED_LISTENERS: INTERNAL://kafka-3:19092,HOST://127.0.0.1:${KAFKA_3_HOST_PORT:-9096}

volumes:
  kafka-1:
  kafka-2:
  kafka-3:
