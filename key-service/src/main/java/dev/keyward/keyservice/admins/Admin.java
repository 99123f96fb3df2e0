package dev.keyward.keyservice.admins;

import dev.keyward.keyservice.store.AuditEntry;

/** An authenticated caller of the admin API. */
public record Admin(AuditEntry.Actor actor, boolean mayChange) {}
