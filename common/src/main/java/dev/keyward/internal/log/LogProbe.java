package dev.keyward.internal.log;

import dev.keyward.internal.runtime.ExplainedException;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.ListOffsetsResult;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicCollection;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.UnknownTopicIdException;
import org.jspecify.annotations.Nullable;

/** Asks Kafka where topics end. One thread at a time. */
final class LogProbe implements AutoCloseable {
  private record Shape(Uuid topicId, List<Integer> leaders) {}

  private final LazyAdmin admin;
  private final Set<String> topics;
  private @Nullable Map<String, Shape> lastShapes;

  LogProbe(KafkaSettings kafka, Set<String> topics) {
    this.admin = new LazyAdmin(kafka);
    this.topics = Set.copyOf(topics);
  }

  /**
   * Every record acknowledged before this call lies before the returned ends. The topics are
   * described before and after the offsets are asked for, which proves whose offsets they are.
   */
  Map<String, TopicPosition> ends() throws InterruptedException, ExecutionException {
    Map<String, Shape> before = lastShapes == null ? describe() : lastShapes;
    lastShapes = null;
    Map<TopicPartition, OffsetSpec> question = new HashMap<>();
    before.forEach(
        (topic, shape) -> {
          for (int partition = 0; partition < shape.leaders().size(); partition++) {
            question.put(new TopicPartition(topic, partition), OffsetSpec.latest());
          }
        });
    Map<TopicPartition, ListOffsetsResult.ListOffsetsResultInfo> answer =
        admin.ask(client -> client.listOffsets(question).all());
    Map<String, Shape> after = describeAgain(before);
    if (!after.equals(before)) {
      // The client remembers leaders, and a deposed one may go on reporting its old end.
      admin.close();
      throw new ExplainedException("a topic was replaced, or its partitions or leaders changed");
    }
    lastShapes = after;
    Map<String, TopicPosition> ends = new HashMap<>();
    after.forEach(
        (topic, shape) -> {
          Map<Integer, Long> offsets = new HashMap<>();
          answer.forEach(
              (partition, end) -> {
                if (partition.topic().equals(topic)) {
                  offsets.put(partition.partition(), end.offset());
                }
              });
          ends.put(topic, new TopicPosition(shape.topicId().toString(), offsets));
        });
    return Map.copyOf(ends);
  }

  private Map<String, Shape> describe() throws InterruptedException, ExecutionException {
    return shapes(admin.ask(client -> client.describeTopics(topics).allTopicNames()).values());
  }

  /** By id, which takes one request where names take two. Empty if one of the topics is gone. */
  private Map<String, Shape> describeAgain(Map<String, Shape> known)
      throws InterruptedException, ExecutionException {
    TopicCollection ids =
        TopicCollection.ofTopicIds(known.values().stream().map(Shape::topicId).toList());
    try {
      return shapes(admin.ask(client -> client.describeTopics(ids).allTopicIds()).values());
    } catch (ExecutionException e) {
      if (e.getCause() instanceof UnknownTopicIdException) {
        return Map.of();
      }
      throw e;
    }
  }

  private static Map<String, Shape> shapes(Collection<TopicDescription> described) {
    Map<String, Shape> shapes = new HashMap<>();
    for (TopicDescription topic : described) {
      List<Integer> leaders =
          topic.partitions().stream()
              .map(partition -> partition.leader() == null ? -1 : partition.leader().id())
              .toList();
      shapes.put(topic.name(), new Shape(topic.topicId(), leaders));
    }
    return shapes;
  }

  @Override
  public void close() {
    admin.close();
  }
}
