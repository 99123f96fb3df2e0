package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Kind;
import dev.keyward.e2e.fixture.KeyNode;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;

/**
 * One admin of the workload. Both change the same keys, but each creates keys for an owner of its
 * own and leaves that owner on revoking it. So it is always known which keys a revocation covers.
 */
final class Administrator {
  private static final int RECENT = 12;
  private static final List<Kind> MIX =
      List.of(
          Kind.CREATE,
          Kind.CREATE,
          Kind.CREATE,
          Kind.CREATE,
          Kind.UPDATE,
          Kind.UPDATE,
          Kind.DISABLE,
          Kind.ENABLE,
          Kind.NARROW,
          Kind.EXPIRE,
          Kind.ROTATE,
          Kind.ROTATE_WITH_GRACE,
          Kind.REVOKE,
          Kind.REVOKE,
          Kind.REVOKE_OWNER);

  private final Client client;
  private final KeyNode node;
  private final List<Key> live;
  private final Random random;
  private final List<Key> owned = new ArrayList<>();
  private final Queue<Key> disabled = new ArrayDeque<>();
  private int owners;

  /** {@code live} is shared by the admins. */
  Administrator(Client client, KeyNode node, List<Key> live, Random random) {
    this.client = client;
    this.node = node;
    this.live = live;
    this.random = random;
  }

  void changeSomething() {
    List<Key> keys = List.copyOf(live);
    Kind kind = MIX.get(random.nextInt(MIX.size()));
    if (kind == Kind.CREATE || keys.size() < 4 || owned.isEmpty()) {
      create();
    } else if (kind == Kind.REVOKE_OWNER) {
      revokeOwner();
    } else if (kind == Kind.ENABLE && !disabled.isEmpty()) {
      client.change(kind, node, disabled.remove());
    } else {
      change(kind, keys.get(keys.size() - 1 - random.nextInt(Math.min(keys.size(), RECENT))));
    }
  }

  /** Half of the keys go to an owner that is never revoked, and whose name starts the same. */
  private void create() {
    boolean kept = random.nextBoolean();
    client
        .create(node, kept ? owner() + "/kept" : owner())
        .ifPresent(
            key -> {
              live.add(key);
              if (!kept) {
                owned.add(key);
              }
            });
  }

  private void revokeOwner() {
    live.removeAll(owned);
    client.revokeOwner(node, owner(), owned);
    owned.clear();
    owners++;
  }

  private void change(Kind kind, Key key) {
    boolean allowed =
        switch (kind) {
          case REVOKE -> live.remove(key);
          case EXPIRE, ROTATE_WITH_GRACE -> key.tried.add(kind);
          default -> true;
        };
    if (allowed) {
      client.change(kind, node, key);
    }
    if (kind == Kind.DISABLE) {
      disabled.add(key);
    }
  }

  private String owner() {
    return "team-" + owners + "-of-" + node.name();
  }
}
