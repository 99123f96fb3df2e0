package dev.keyward.keyservice.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

class ReadFenceTest {
  private final List<String> steps = new ArrayList<>();
  private final AtomicInteger term = new AtomicInteger(1);
  private final Mono<Integer> read = step("read");
  private final ReadFence fence = new ReadFence(step("write"), term::get);

  private Mono<Integer> step(String name) {
    return Mono.fromSupplier(term::get).doOnNext(now -> steps.add(name + " " + now));
  }

  @Test
  void readsOfOnePassShareAWriteUntilAnElection() {
    ReadFence.Pass pass = fence.newPass();

    pass.read(read).then(pass.read(read)).block();
    term.set(2);
    pass.read(read).block();

    assertThat(steps).containsExactly("write 1", "read 1", "read 1", "write 2", "read 2");
  }

  @Test
  void readThatANewPrimaryAnsweredIsMadeAgainBehindAWriteOfItsOwn() {
    fence.newPass().read(Mono.fromRunnable(() -> term.set(2)).then(read)).block();

    assertThat(steps).containsExactly("write 1", "read 2", "write 2", "read 2");
  }

  @Test
  void strangersShareAWriteButNeverOneThatBeganBeforeTheyAsked() {
    AtomicInteger writes = new AtomicInteger();
    ReadFence shared = new ReadFence(Mono.fromSupplier(writes::incrementAndGet), term::get);
    Mono<Integer> writesSoFar =
        shared.sharedPass().flatMap(pass -> pass.read(Mono.fromSupplier(writes::get)));

    assertThat(Flux.range(0, 200).flatMap(i -> writesSoFar).collectList().block())
        .hasSize(200)
        .allMatch(seen -> seen > 0);
    int before = writes.get();

    assertThat(before).isLessThan(100);
    assertThat(writesSoFar.block()).isGreaterThan(before);
  }

  @Test
  void nothingIsReadIfTheWriteFails() {
    ReadFence deposed =
        new ReadFence(Mono.error(new IllegalStateException("no majority")), term::get);

    assertThatThrownBy(deposed.newPass().read(read)::block).hasMessage("no majority");
    assertThat(steps).isEmpty();
  }

  @Test
  void cursorThatSpansAnElectionDoesNotEndAsIfComplete() {
    Flux<Integer> cursor = Flux.just(1, 2).doOnNext(term::set);

    assertThatThrownBy(fence.stream(cursor)::blockLast).hasMessageContaining("another primary");
  }
}
