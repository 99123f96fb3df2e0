package dev.keyward.keyservice.transfer;

import dev.keyward.internal.http.Reply;
import dev.keyward.internal.http.Route;
import dev.keyward.internal.http.Routes;
import dev.keyward.keyservice.admins.Admin;
import dev.keyward.keyservice.admins.AdminGate;
import dev.keyward.keyservice.audit.AuditLog;
import dev.keyward.keyservice.store.AuditEntry;
import dev.keyward.keyservice.store.KeyFilter;
import dev.keyward.keyservice.store.KeyStore;
import java.time.Clock;
import java.util.List;
import org.springframework.stereotype.Component;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** The only route that gives out hashes: for full admins, and audited before the first byte. */
@Component
final class ExportRoutes implements Routes {
  private final AdminGate admins;
  private final KeyStore store;
  private final AuditLog audit;
  private final Clock clock;

  ExportRoutes(AdminGate admins, KeyStore store, AuditLog audit, Clock clock) {
    this.admins = admins;
    this.store = store;
    this.audit = audit;
    this.clock = clock;
  }

  @Override
  public List<Route> routes() {
    return List.of(Route.get("/api/v1/export", admins.changing((call, admin) -> export(admin))));
  }

  private Mono<Reply> export(Admin admin) {
    Flux<byte[]> lines =
        store
            .scan(KeyFilter.ALL)
            .concatMapIterable(page -> page, 1)
            .map(key -> new KeyRecord(key.state(), key.usage()).exposeLine());
    return audit
        .record(List.of(AuditEntry.ofSystem(clock.instant(), admin.actor(), "exported", null)))
        .thenReturn(Reply.stream("application/x-ndjson", lines));
  }
}
