package dev.keyward.e2e.faults;

import dev.keyward.e2e.faults.Op.Kind;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A key that the run holds, with what the run has been told about it. */
final class Key {
  /** {@code version} is the key's when this secret was issued. */
  record Secret(String text, long version) {}

  record Token(String text, Op.Terms terms) {}

  final String id;

  /** Every secret that it has had, dead ones too. */
  final List<Secret> secrets = new CopyOnWriteArrayList<>();

  /** The latest token of each secret and version, dead ones too. */
  final List<Token> tokens = new CopyOnWriteArrayList<>();

  /** The kinds of change that someone has tried. */
  final Set<Kind> tried = ConcurrentHashMap.newKeySet();

  /** The latest token made from it, if any. */
  volatile Token token;

  /** Whether a key service has said that the store has it revoked. */
  volatile boolean revoked;

  Key(String id, Secret first) {
    this.id = id;
    secrets.add(first);
  }

  Secret secret() {
    return secrets.stream().max(Comparator.comparingLong(Secret::version)).orElseThrow();
  }

  synchronized void add(Token issued) {
    int same = 0;
    while (same < tokens.size() && !isAlike(tokens.get(same).terms(), issued.terms())) {
      same++;
    }
    if (same < tokens.size()) {
      tokens.set(same, issued);
    } else {
      tokens.add(issued);
    }
    token = issued;
  }

  boolean canBeCheckedAt(Checkpoint at) {
    return !at.kind().takesToken() || token != null;
  }

  private static boolean isAlike(Op.Terms one, Op.Terms other) {
    return one.secret() == other.secret() && one.token() == other.token();
  }
}
