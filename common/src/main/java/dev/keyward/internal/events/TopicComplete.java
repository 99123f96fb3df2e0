package dev.keyward.internal.events;

import dev.keyward.internal.log.Outgoing;
import dev.keyward.internal.log.TopicPosition;
import java.time.Instant;
import java.util.UUID;

/**
 * A key service has written all that the store holds to this topic. Until a reader has seen this,
 * an empty topic could be a lost one.
 *
 * @param covered the topic, and its end before that writing began. Unreadable records before that
 *     end can no longer hide anything.
 */
public record TopicComplete(TopicPosition covered) {
  static final String TYPE = "dev.keyward.topic.complete";

  static TopicComplete read(Envelope event) {
    return new TopicComplete(TopicPosition.read(event.dataOf(TYPE)));
  }

  public Outgoing toRecord(String topic, Instant now) {
    String id = "complete:" + UUID.randomUUID();
    return new Outgoing(topic, id, Envelope.write(TYPE, id, now, covered.toJson()));
  }
}
