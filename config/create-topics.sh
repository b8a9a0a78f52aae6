#!/bin/sh
# Creates the same topics as 'streampricer topics', with Kafka's own tools. docs/operations.md explains their settings.
# Usage: create-topics.sh HOST:PORT [PARTITIONS [REPLICAS]], with Kafka's bin folder in KAFKA_BIN.
set -eu

brokers=$1
partitions=${2:-12}
replicas=${3:-1}

create() {
  topic=$1
  shift
  "${KAFKA_BIN:-/opt/kafka/bin}/kafka-topics.sh" --bootstrap-server "$brokers" --create --if-not-exists \
    --topic "$topic" --partitions "$partitions" --replication-factor "$replicas" "$@"
}

# Never compacted: the key is the underlying, so compaction would keep one quote of each.
create option-quotes --config cleanup.policy=delete --config retention.ms=86400000 --config max.message.bytes=17825792
# Small segments, because the one being written is not compacted and a new subscriber reads all of it.
create vol-surfaces --config cleanup.policy=compact --config segment.bytes=67108864 --config segment.ms=600000 \
  --config max.message.bytes=17825792
# Not compacted either: an underlying's expiries share one key.
create option-greeks --config cleanup.policy=delete --config retention.ms=3600000 --config segment.ms=600000 \
  --config retention.bytes=268435456 --config segment.bytes=67108864 --config max.message.bytes=17825792
create option-quotes-rejected --config cleanup.policy=delete --config retention.ms=604800000 --config max.message.bytes=17825792
create streampricer-checkpoints --config cleanup.policy=delete --config retention.ms=604800000 \
  --config retention.bytes=268435456 --config segment.bytes=67108864
