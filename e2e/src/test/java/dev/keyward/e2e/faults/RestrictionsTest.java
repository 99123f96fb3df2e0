package dev.keyward.e2e.faults;

import static dev.keyward.e2e.faults.Histories.CREATED;
import static dev.keyward.e2e.faults.Histories.broken;
import static org.assertj.core.api.Assertions.assertThat;

import dev.keyward.e2e.faults.Checker.Invariant;
import java.util.List;
import org.junit.jupiter.api.Test;

class RestrictionsTest {
  @Test
  void aDisabledKeyIsRefusedUntilAnEnableIsSent() {
    List<String> history =
        List.of(CREATED, "DISABLE keys a ENFORCED 2 10 20", "ENABLE keys a PUBLISHED 3 30 40");

    assertThat(
            broken(
                history,
                "EXCHANGE tokens a ACCEPTED 0 19 22",
                "EXCHANGE tokens a REFUSED 0 39 42",
                "EXCHANGE tokens a ACCEPTED 0 43 44"))
        .isEmpty();
    assertThat(broken(history, "EXCHANGE tokens a ACCEPTED 0 21 31")).isEmpty();
    assertThat(broken(history, "EXCHANGE tokens a ACCEPTED 0 21 22"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
    assertThat(broken(history, "EXCHANGE tokens a REFUSED 0 41 42"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
  }

  @Test
  void tokensFromBeforeADisableStayDead() {
    List<String> history =
        List.of(CREATED, "DISABLE keys a ENFORCED 2 10 20", "ENABLE keys a PUBLISHED 3 30 40");

    assertThat(
            broken(
                history,
                "VERIFY library a REFUSED 0 41 42",
                "VERIFY library a ACCEPTED 0 43 44 token=3"))
        .isEmpty();
    assertThat(broken(history, "VERIFY library a ACCEPTED 0 41 42"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
    assertThat(broken(history, "VERIFY library a REFUSED 0 41 42 token=3"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
  }

  @Test
  void versionsDecideARaceOfDisableAndEnable() {
    List<String> history =
        List.of(CREATED, "DISABLE keys a ENFORCED 3 10 20", "EXCHANGE tokens a ACCEPTED 0 21 22");

    assertThat(broken(history, "ENABLE keys a PUBLISHED 4 9 19")).isEmpty();
    assertThat(broken(history, "ENABLE keys a PUBLISHED 2 11 19"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
    assertThat(broken(history, "ENABLE keys a UNAVAILABLE 0 3 4")).isEmpty();
  }

  @Test
  void anUnansweredDisableMayTakeEffectAtAnyLaterTime() {
    List<String> history =
        List.of(CREATED, "DISABLE keys a UNAVAILABLE 0 10 20", "ENABLE keys a PUBLISHED 1 30 40");

    assertThat(
            broken(
                history, "EXCHANGE tokens a ACCEPTED 0 41 42", "EXCHANGE tokens a REFUSED 0 43 44"))
        .isEmpty();
    assertThat(broken(history, "EXCHANGE tokens a REFUSED 0 8 9"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
  }

  @Test
  void aDisableThatAnsweredFromAnOldStateStillBinds() {
    List<String> history =
        List.of(CREATED, "ENABLE keys a PUBLISHED 3 5 6", "DISABLE keys a ENFORCED 2 10 20");

    assertThat(broken(history, "EXCHANGE tokens a ACCEPTED 0 21 22"))
        .containsExactly(
            Invariant.NOTHING_ACKNOWLEDGED_IS_LOST, Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
  }

  @Test
  void aStoredChangeBindsAKeyServiceButNotYetTheFleet() {
    List<String> history = List.of(CREATED, "DISABLE keys a PENDING 2 10 20");

    assertThat(broken(history, "EXCHANGE tokens a ACCEPTED 0 21 22")).isEmpty();
    assertThat(broken(history, "SIGN_IN keys a ACCEPTED 0 21 22"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
  }

  @Test
  void narrowingEndsTheScopeAndNothingElse() {
    List<String> history = List.of(CREATED, "NARROW keys a ENFORCED 2 10 20");

    assertThat(
            broken(
                history,
                "VERIFY library a REFUSED 0 11 12 wide=1",
                "VERIFY library a ACCEPTED 0 21 22"))
        .isEmpty();
    assertThat(broken(history, "VERIFY library a ACCEPTED 0 21 22 wide=1"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
    assertThat(broken(history, "EXCHANGE tokens a ACCEPTED 0 21 22 wide=1"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
    assertThat(broken(history, "VERIFY library a REFUSED 0 21 22"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(broken(history, "EXCHANGE tokens a REFUSED 0 21 22"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
  }

  @Test
  void rotationEndsTheOldSecretAndItsTokensWhateverTheClock() {
    List<String> history =
        List.of(
            CREATED,
            "ROTATE keys a ENFORCED 2 10 20",
            "WRONG_CLOCK tokens - DONE 0 5 30 time=-1000");

    assertThat(
            broken(
                history,
                "EXCHANGE tokens a REFUSED 0 21 22",
                "EXCHANGE tokens a ACCEPTED 0 23 24 secret=2"))
        .isEmpty();
    assertThat(broken(history, "EXCHANGE tokens a ACCEPTED 0 21 22"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
    assertThat(broken(history, "INTROSPECT tokens a ACCEPTED 0 21 22"))
        .containsExactly(Invariant.NOTHING_ACCEPTED_AFTER_ENFORCED);
    assertThat(broken(history, "EXCHANGE tokens a REFUSED 0 21 22 secret=2"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
  }

  @Test
  void aPendingOrUnansweredRotationLeavesBothAnswersOpen() {
    List<String> history = List.of(CREATED, "ROTATE keys a PENDING 2 10 20");

    assertThat(
            broken(
                history,
                "EXCHANGE tokens a REFUSED 0 21 22 secret=2",
                "EXCHANGE tokens a ACCEPTED 0 23 24"))
        .isEmpty();
    assertThat(broken(history, "SIGN_IN keys a REFUSED 0 25 26 secret=2"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(
            broken(
                history,
                "ROTATE keys a UNAVAILABLE 0 21 22",
                "SIGN_IN keys a REFUSED 0 25 26 secret=2"))
        .isEmpty();
  }

  @Test
  void theOldSecretWorksForItsGracePeriodAndNoLonger() {
    List<String> history = List.of(CREATED, "ROTATE_WITH_GRACE keys a ENFORCED 2 10 20 time=60");

    assertThat(
            broken(
                history, "EXCHANGE tokens a REFUSED 0 59 60", "EXCHANGE tokens a ACCEPTED 0 69 72"))
        .isEmpty();
    assertThat(broken(history, "EXCHANGE tokens a REFUSED 0 58 59"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(broken(history, "VERIFY library a ACCEPTED 0 70 71"))
        .containsExactly(Invariant.NOTHING_OUTLIVES_ITS_END);
    assertThat(
            broken(
                history,
                "ROTATE_WITH_GRACE keys a UNAVAILABLE 0 30 31 time=80",
                "EXCHANGE tokens a REFUSED 0 32 33"))
        .isEmpty();
  }

  @Test
  void aGracePeriodStartsByTheKeyServicesClock() {
    List<String> history = List.of(CREATED, "ROTATE_WITH_GRACE keys a ENFORCED 2 10 20 time=60");

    assertThat(
            broken(
                history,
                "WRONG_CLOCK keys - DONE 0 5 30 time=-30",
                "EXCHANGE tokens a REFUSED 0 30 31"))
        .isEmpty();
    assertThat(
            broken(
                history,
                "WRONG_CLOCK keys - DONE 0 5 30 time=30",
                "EXCHANGE tokens a ACCEPTED 0 99 100"))
        .isEmpty();
    assertThat(
            broken(
                history,
                "WRONG_CLOCK keys - DONE 0 5 30 time=30",
                "EXCHANGE tokens a ACCEPTED 0 100 101"))
        .containsExactly(Invariant.NOTHING_OUTLIVES_ITS_END);
  }

  @Test
  void aKeyAndItsTokensEndAtItsExpiry() {
    List<String> history = List.of(CREATED, "EXPIRE keys a ENFORCED 2 10 20 time=50");

    assertThat(
            broken(
                history,
                "EXCHANGE tokens a REFUSED 0 48 50",
                "EXCHANGE tokens a ACCEPTED 0 49 52",
                "READ keys a EXPIRED 2 49 50"))
        .isEmpty();
    assertThat(broken(history, "EXCHANGE tokens a REFUSED 0 48 49"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(broken(history, "READ keys a EXPIRED 2 48 49"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(broken(history, "VERIFY library a ACCEPTED 0 50 51"))
        .containsExactly(Invariant.NOTHING_OUTLIVES_ITS_END);
  }

  @Test
  void expiryFollowsTheClockOfTheNodeThatAnswers() {
    List<String> history =
        List.of(
            CREATED,
            "EXPIRE keys a ENFORCED 2 10 20 time=50",
            "WRONG_CLOCK tokens - DONE 0 25 70 time=20",
            "WRONG_CLOCK library - DONE 0 25 70 time=-30");

    assertThat(
            broken(history, "VERIFY tokens a REFUSED 0 30 31", "VERIFY library a ACCEPTED 0 60 61"))
        .isEmpty();
    assertThat(broken(history, "VERIFY tokens a REFUSED 0 26 27"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(broken(history, "VERIFY library a REFUSED 0 30 31"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(broken(history, "VERIFY library a ACCEPTED 0 71 72"))
        .containsExactly(Invariant.NOTHING_OUTLIVES_ITS_END);
  }

  @Test
  void anExpiryIsTurnedDownOnlyOnceItMayHavePassed() {
    List<String> history = List.of(CREATED, "EXPIRE keys a TOO_LATE 0 10 20 time=50");

    assertThat(broken(history)).containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
    assertThat(broken(history, "WRONG_CLOCK keys - DONE 0 5 30 time=30")).isEmpty();
    assertThat(
            broken(
                history,
                "WRONG_CLOCK keys - DONE 0 5 30 time=30",
                "EXCHANGE tokens a REFUSED 0 60 61"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
  }

  @Test
  void aTokenEndsAtItsOwnExpiryAndItsKeyLivesOn() {
    List<String> history = List.of(CREATED);

    assertThat(
            broken(
                history,
                "VERIFY library a REFUSED 0 50 51 time=50",
                "VERIFY library a ACCEPTED 0 52 53 time=90"))
        .isEmpty();
    assertThat(broken(history, "VERIFY library a ACCEPTED 0 50 51 time=50"))
        .containsExactly(Invariant.NOTHING_OUTLIVES_ITS_END);
    assertThat(broken(history, "VERIFY library a REFUSED 0 48 49 time=50"))
        .containsExactly(Invariant.NO_GOOD_CREDENTIAL_IS_REFUSED);
  }
}
