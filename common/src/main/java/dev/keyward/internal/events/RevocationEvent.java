package dev.keyward.internal.events;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.keyward.internal.json.Fields;
import dev.keyward.internal.json.Json;
import dev.keyward.internal.key.Cutoff;
import dev.keyward.internal.key.KeyIds;
import dev.keyward.internal.log.Outgoing;
import java.util.UUID;

/** Tokens of a key are dead, now or from a set time. The whole fleet may read this. */
public record RevocationEvent(UUID keyId, Cutoff cutoff) {
  private static final String TYPE = "dev.keyward.revocation";

  public static RevocationEvent read(Envelope event) {
    Fields data = event.dataOf(TYPE);
    return new RevocationEvent(KeyIds.read(data, "keyId"), Cutoff.read(data, event.time()));
  }

  public Outgoing toRecord(Topics topics) {
    ObjectNode data = Json.object().put("keyId", keyId.toString());
    data.setAll(cutoff.toJson());
    String id = keyId + ":" + cutoff.beforeVersion() + ":revocation";
    return new Outgoing(
        topics.revocations(), keyId.toString(), Envelope.write(TYPE, id, cutoff.issuedAt(), data));
  }
}
