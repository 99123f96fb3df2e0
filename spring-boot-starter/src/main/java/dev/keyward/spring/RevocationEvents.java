package dev.keyward.spring;

import dev.keyward.verifier.Revocation;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.SmartLifecycle;

/**
 * Publishes revocations from before the web server starts until after it has drained. Outside that
 * time listeners may not exist, and there is no connection for them to close.
 */
final class RevocationEvents implements SmartLifecycle {
  private final ApplicationEventPublisher publisher;
  private volatile boolean running;

  RevocationEvents(ApplicationEventPublisher publisher) {
    this.publisher = publisher;
  }

  void publish(Revocation revocation) {
    if (running) {
      publisher.publishEvent(revocation);
    }
  }

  @Override
  public void start() {
    running = true;
  }

  @Override
  public void stop() {
    running = false;
  }

  @Override
  public boolean isRunning() {
    return running;
  }

  @Override
  public int getPhase() {
    return 0;
  }
}
