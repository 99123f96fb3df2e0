package dev.keyward.keyservice.proofs;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.toSet;

import dev.keyward.internal.events.ProofReport;
import dev.keyward.internal.events.Topics;
import dev.keyward.internal.key.KeyState;
import dev.keyward.internal.key.KeyStatus;
import dev.keyward.internal.key.Proof;
import dev.keyward.internal.key.StoredSecret;
import dev.keyward.internal.log.EventSender;
import dev.keyward.internal.log.KafkaSettings;
import dev.keyward.internal.log.Outgoing;
import dev.keyward.internal.proofs.ProofKeys;
import dev.keyward.internal.proofs.ProofSink;
import dev.keyward.internal.runtime.ExplainedException;
import dev.keyward.internal.runtime.Trouble;
import dev.keyward.keyservice.outbox.Relay;
import dev.keyward.keyservice.store.Database;
import dev.keyward.keyservice.store.ProofStore;
import dev.keyward.keyservice.store.StoreReview;
import dev.keyward.keyservice.store.StoredKey;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.springframework.stereotype.Component;

/**
 * Stores reported proofs, and publishes their keys again at the same version. A report counts only
 * by its seal, so whoever can write reports, but lacks the proof key, changes nothing.
 */
@Component
public final class ProofKeeper implements ProofSink, AutoCloseable {
  private final ProofKeys proofKeys;
  private final ProofStore store;
  private final StoreReview review;
  private final Relay relay;
  private final Topics topics;
  private final EventSender sender;
  private final Trouble mismatch = new Trouble("keeping proofs");

  ProofKeeper(
      ProofKeys proofKeys,
      ProofStore store,
      StoreReview review,
      Relay relay,
      Topics topics,
      KafkaSettings kafka) {
    this.proofKeys = proofKeys;
    this.store = store;
    this.review = review;
    this.relay = relay;
    this.topics = topics;
    this.sender = new EventSender("proofs", kafka);
  }

  /** Blocks. It may be repeated, by any key service, without harm. */
  @Override
  public boolean send(List<ProofReport> reports)
      throws InterruptedException, ExecutionException, TimeoutException {
    if (!relay.isOpen()) {
      throw new ExplainedException("the topics are not ready");
    }
    Map<UUID, Set<Proof>> offered =
        reports.stream()
            .collect(groupingBy(ProofReport::keyId, mapping(ProofReport::proof, toSet())));
    List<StoredKey> keys =
        review
            .doAndVouchFor(
                store.improve(
                    offered.keySet(),
                    (key, secret) -> best(key, secret, requireNonNull(offered.get(key.id())))))
            .block(Database.TIMEOUT);
    List<Outgoing> records = new ArrayList<>();
    for (StoredKey stored : requireNonNull(keys)) {
      KeyState key = stored.state();
      Set<Proof> proofs = requireNonNull(offered.get(key.id()));
      // Also if the store had it before: its reporter did not find it in the topic.
      if (key.secrets().stream()
          .anyMatch(secret -> proofs.contains(secret.proof()) && isGenuine(secret.proof(), key))) {
        records.add(stored.latest().toRecord(topics));
      } else if (proofs.stream().noneMatch(proof -> isGenuine(proof, key))) {
        mismatch.report(
            new ExplainedException(
                "a reported proof fits no key in this service's keyward.proof-key. Unless its"
                    + " secret has just been replaced, a token service has another value"));
      }
    }
    sender.sendAndWait(records);
    return true;
  }

  /**
   * A proof gives way only to one under an earlier key, so a replayed report undoes no rotation.
   */
  private StoredSecret best(KeyState key, StoredSecret secret, Set<Proof> offered) {
    if (key.status() == KeyStatus.REVOKED) {
      return secret;
    }
    Proof best = secret.proof();
    for (Proof proof : offered) {
      if (proofKeys.rank(proof, key.id(), secret.hash())
          < proofKeys.rank(best, key.id(), secret.hash())) {
        best = proof;
      }
    }
    return secret.withProof(best);
  }

  private boolean isGenuine(@Nullable Proof proof, KeyState key) {
    return key.secrets().stream()
        .anyMatch(secret -> proofKeys.rank(proof, key.id(), secret.hash()) != ProofKeys.UNKNOWN);
  }

  @Override
  public void close() {
    sender.close();
  }
}
